# Zephyr looks for zephyr/module.yml, so the module's root is cmake/. docs/installing.md has the how-to.
name: loadcast
build:
  cmake: zephyr
  kconfig: zephyr/Kconfig
