version: v2
modules:
  - path: proto
lint:
  use: [BASIC]
  except: [PACKAGE_DIRECTORY_MATCH]
