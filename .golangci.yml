version: "2"
run:
  build-tags: [full, chaos]
  allow-parallel-runners: true
linters:
  default: standard
  enable: [copyloopvar, depguard, errorlint, gocognit, gocritic, intrange, misspell, modernize, nolintlint, revive, unconvert, unparam, usetesting]
  settings:
    gocognit:
      min-complexity: 35
    misspell:
      ignore-rules: [cancelled]
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    # The layers of docs/architecture.md.
    depguard:
      rules:
        numerics:
          files: ["**/internal/{law,fit,orthogonal,galerkin,plan,estimators,limitstate,surrogate,random,vector,formula,run}/**", "!$test"]
          list-mode: lax
          deny:
            - {pkg: os, desc: numerics know no file}
            - {pkg: time, desc: numerics know no clock}
            - {pkg: net, desc: numerics know no network}
            - {pkg: google.golang.org, desc: numerics know no gRPC}
            - {pkg: go.etcd.io, desc: numerics know no store}
            - {pkg: alea, desc: numerics import only other numerics}
          allow: [alea/internal/law, alea/internal/fit, alea/internal/orthogonal, alea/internal/surrogate, alea/internal/limitstate, alea/internal/plan, alea/internal/estimators, alea/internal/random, alea/internal/vector, alea/internal/formula, alea/internal/run, alea/internal/result]
        analysis:
          files: ["**/internal/analysis/**", "!$test"]
          list-mode: lax
          deny:
            - {pkg: os, desc: a method sees only the evaluator}
            - {pkg: time, desc: a method knows no clock}
            - {pkg: google.golang.org, desc: a method sees only the evaluator}
            - {pkg: go.etcd.io, desc: a method sees only the evaluator}
            - {pkg: alea, desc: a method sees only the evaluator and the numerics}
          allow: [alea/internal/analysis, alea/internal/galerkin, alea/internal/document, alea/internal/law, alea/internal/orthogonal, alea/internal/plan, alea/internal/estimators, alea/internal/limitstate, alea/internal/surrogate, alea/internal/random, alea/internal/vector, alea/internal/formula, alea/internal/run, alea/internal/result]
        machinery:
          files: ["**/internal/{dispatch,checkpoint,worker,slurm,simulator,join,folder}/**", "!$test"]
          deny:
            - {pkg: gonum.org, desc: the machinery knows no statistics}
            - {pkg: alea/internal/law, desc: the machinery knows no statistics}
            - {pkg: alea/internal/plan, desc: the machinery knows no statistics}
            - {pkg: alea/internal/estimators, desc: the machinery knows no statistics}
            - {pkg: alea/internal/limitstate, desc: the machinery knows no statistics}
            - {pkg: alea/internal/surrogate, desc: the machinery knows no statistics}
            - {pkg: alea/internal/analysis, desc: the machinery knows no statistics}
            - {pkg: alea/internal/campaign, desc: the machinery knows no statistics}
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [alea]
