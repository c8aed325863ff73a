/* The stb headers that are included between AG_BEGIN_STB and AG_END_STB are compiled into that file.
 *
 * Their settings, such as whether to flip a picture, are global. A shared libstb would follow those of the
 * program that links us, and has no way to read and restore them. Like our other libraries, the private
 * copies are not instrumented. */
#ifndef AG_IMAGE_CODECS_PRIVATE_STB_H
#define AG_IMAGE_CODECS_PRIVATE_STB_H

#ifndef __clang_analyzer__
#define STB_IMAGE_STATIC
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_STATIC
#define STB_IMAGE_WRITE_IMPLEMENTATION
#endif

/* stb_image declares functions that it never defines. */
#pragma GCC diagnostic ignored "-Wunused-function"

#ifdef __clang__
#define AG_UNINSTRUMENTED __attribute__((no_sanitize("address", "undefined")))
#define AG_BEGIN_STB _Pragma("clang attribute push(AG_UNINSTRUMENTED, apply_to = function)")
#define AG_END_STB _Pragma("clang attribute pop")
#else
#define AG_BEGIN_STB
#define AG_END_STB
#endif

#endif
