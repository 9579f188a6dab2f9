# shellcheck shell=bash
# Moves a stage to the new folder $outside. There source/ is a repository of the working tree, consumer/ a project that
# uses it, and consumer/xsimd a stand-in for xsimd's repository, recipe and port, with the system's headers.
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT
mkdir "$outside/source"
sources | tar -cf - --ignore-failed-read -T - | tar -xf - -C "$outside/source"
cd "$outside" || exit
cp -r source/tests/consumers consumer
cp source/cmake/conan/test_package/forecast.cpp consumer
mkdir consumer/xsimd/include
cp -r /usr/include/xsimd consumer/xsimd/include
for folder in source consumer/xsimd; do
  git -C $folder init -q -b main
  git -C $folder add .
  git -C $folder -c user.name=ci -c user.email=ci commit -q -m "The working tree"
done

# has_all_headers PREFIX: whatever their kind, those for C too.
has_all_headers() { diff -rq source/include/loadcast "$1/include/loadcast" || fail "$1 lacks headers"; }
