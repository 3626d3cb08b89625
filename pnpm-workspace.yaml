packages:
  - emulator
  - kernel
  - runtime
  - packages/*
onlyBuiltDependencies:
  - esbuild
