# Packages and installation: see docs/install.md.

PREFIX ?= /usr/local
DIST ?= dist
ARCHES ?= amd64 arm64

.PHONY: dist install uninstall

dist:
	scripts/dist pack "$(DIST)" $(ARCHES)

install uninstall:
	scripts/dist $@ "$(DESTDIR)$(PREFIX)"
