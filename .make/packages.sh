#!/bin/sh
# usage: packages.sh check|install GROUP...
# Finds which Debian or Ubuntu packages of the groups are missing, then names them or installs them.
# It looks for what a package provides, so a copy from another source counts too.
set -eu

has_command() { command -v "$1" >/dev/null; }
has_header() { printf '#include <%s>\n' "$1" | ${CC:-cc} ${CPPFLAGS:-} -E -x c - >/dev/null 2>&1; }
has_module() { "${PYTHON:-/usr/bin/python3}" -c "import $1" 2>/dev/null; }
has_sanitizers() { ls "$(clang -print-resource-dir)"/lib/*/libclang_rt.fuzzer* >/dev/null; } 2>/dev/null

list_missing() {
    case $1 in
    build)
        has_command make || echo make
        has_header stdio.h || echo gcc libc6-dev
        has_header embree4/rtcore.h || has_header embree3/rtcore.h || echo libembree-dev
        has_header cjson/cJSON.h || echo libcjson-dev
        has_header stb/stb_image.h || echo libstb-dev
        has_header OpenEXR/OpenEXRConfig.h || pkg-config OpenEXR 2>/dev/null || echo libopenexr-dev
        has_header png.h || echo libpng-dev
        has_header webp/decode.h || echo libwebp-dev
        has_header meshoptimizer.h || echo libmeshoptimizer-dev
        has_header zlib.h || echo zlib1g-dev
        ;;
    test)
        has_header cmocka.h || echo libcmocka-dev
        has_command pkg-config || echo pkg-config
        has_module numpy || echo python3-numpy
        has_module pytest || echo python3-pytest
        has_module xdist || echo python3-pytest-xdist
        ;;
    venv) has_module ensurepip || echo python3-venv ;;
    git) has_command git || echo git ;;
    browser) has_command chromium || has_command chromium-browser || echo chromium ;;
    lint)
        has_command clang-format || echo clang-format
        has_command clang-tidy || echo clang-tidy
        ;;
    sanitizers)
        has_command clang || echo clang
        has_command llvm-symbolizer || echo llvm
        has_sanitizers || echo libclang-rt-dev
        ;;
    mpi) { has_command mpirun && has_command mpicc; } || echo openmpi-bin libopenmpi-dev ;;
    locales) [ -e /usr/share/i18n/locales/de_DE ] || echo locales ;;
    arm64) has_command aarch64-linux-gnu-gcc || echo gcc-aarch64-linux-gnu libc6-dev-arm64-cross ;;
    deb) has_command dpkg-shlibdeps || echo dpkg-dev ;;
    bench) has_command tachyon || echo tachyon ;;
    time) env time --version >/dev/null 2>&1 || echo time ;;
    peers)
        # Blender's module links these, even with no display.
        for pair in X11:libx11-6 Xrender:libxrender1 Xfixes:libxfixes3 Xi:libxi6 xkbcommon:libxkbcommon0 SM:libsm6 GL:libgl1; do
            /sbin/ldconfig -p | grep -q "lib${pair%:*}\.so" || echo "${pair#*:}"
        done
        # Mitsuba's kernels stop LLVM 15 with "Cannot select".
        /sbin/ldconfig -p | grep -Eq 'libLLVM[-.so]*(19|2[0-9])' || echo libllvm19
        ;;
    *) echo "packages.sh: no group is called '$1'" >&2 && exit 2 ;;
    esac
}

action=$1
shift
missing=$(for group; do list_missing "$group"; done)
[ -n "$missing" ] || exit 0
missing=$(echo $missing)

sudo=
[ "$(id -u)" = 0 ] || sudo="sudo "
if [ "$action" = check ] || ! has_command apt-get || ! has_command ${sudo:-true}; then
    echo "Missing packages. On Debian or Ubuntu: ${sudo}apt-get install $missing" >&2
    exit 1
fi

echo "Installing with ${sudo}apt-get: $missing"
apt="${sudo}env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Acquire::Retries=3 -o DPkg::Lock::Timeout=300"
$apt update || echo "The package lists could not all be refreshed; going on with the old ones." >&2
$apt install -y --no-install-recommends $missing >/dev/null
