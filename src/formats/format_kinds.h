/* The scene formats. A new one is a line here, and a folder that defines the ag_format ag_format_<name>. Of
 * two that match a file equally well, the earlier reads it. */
#ifndef AG_FORMATS_FORMAT_KINDS_H
#define AG_FORMATS_FORMAT_KINDS_H

#define AG_FORMAT_KINDS(X)                                                                                   \
    X(mufflon)                                                                                               \
    X(s72)                                                                                                   \
    X(gltf)                                                                                                  \
    X(pbrt)                                                                                                  \
    X(nff)                                                                                                   \
    X(obj)                                                                                                   \
    X(ply)                                                                                                   \
    X(ssdd)

#endif
