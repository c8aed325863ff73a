#!/bin/sh
# usage: deb.sh FOLDER VERSION
# Packs what is installed in FOLDER/debian/argali, and leaves the package beside FOLDER.
set -eu
umask 022
cd "$1"
version=$2
stage=debian/argali

strip --strip-unneeded $stage/usr/bin/argali $stage/usr/lib/*/libargali.so."$version"
gzip -9n $stage/usr/share/man/man1/argali.1
cp $stage/usr/share/doc/argali/LICENSE $stage/usr/share/doc/argali/copyright

touch debian/control # dpkg-shlibdeps demands one.
depends=$(dpkg-shlibdeps --warnings=0 -O $stage/usr/bin/argali $stage/usr/lib/*/libargali.so."$version")

mkdir $stage/DEBIAN
echo 'activate-noawait ldconfig' >$stage/DEBIAN/triggers
echo "libargali ${version%%.*} argali (>= $version)" >$stage/DEBIAN/shlibs
(cd $stage && find usr -type f -exec md5sum {} + | sort -k 2 >DEBIAN/md5sums)
cat >$stage/DEBIAN/control <<END
Package: argali
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: ${DEBFULLNAME:-The Argali authors}${DEBEMAIL:+ <$DEBEMAIL>}
Installed-Size: $(du -sk --apparent-size $stage/usr | cut -f 1)
Depends: ${depends#shlibs:Depends=}
Section: graphics
Priority: optional
Description: CPU path tracer
 Renders glTF, pbrt, OBJ, PLY, Mufflon, Scene'72 and NFF scenes and tabulated BSDFs.
 This package holds the command, the library with its headers, and example
 scenes.
END
dpkg-deb --root-owner-group -Zgzip --build $stage ..
