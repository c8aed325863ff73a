/* Image files: PNG, JPEG, Radiance HDR, PFM and EXR both ways; WebP, BMP, TGA, PNM, DDS and KTX for reading.
 */
#ifndef AG_IMAGE_CODECS_IMAGE_FILE_H
#define AG_IMAGE_CODECS_IMAGE_FILE_H

#include "base/io/file.h"
#include "image/codecs/raster.h"
#include "image/tonemap.h"

/* The name of the format ("PNG", "EXR", ...) that a file with this start and path has, or NULL. */
const char *ag_image_format_of(const void *start, size_t size, const char *path);

/* Fills *out, which is left zeroed on failure. An EXR file gives all its channels and its text attributes,
 * and perhaps only a window of its frame (image/frame.h). Others give R, G, B and perhaps A, with integer
 * colours decoded as sRGB and a cube's faces stacked. `notes` may be NULL. */
bool ag_image_read(const char *path, const ag_notes *notes, ag_image *out, ag_error *err);
/* The whole frame of the file's picture, for a texture. Release out->samples, also after a failure. */
bool ag_raster_read(const char *path, ag_decoding how, ag_raster *out, ag_error *err);
/* The same for a file in memory. `name` stands for its path. */
bool ag_raster_decode(const void *bytes, size_t size, const char *name, ag_decoding how, ag_raster *out,
                      ag_error *err);

/* Writes atomically, in the format of the extension. EXR gets every channel and attribute, and the frame;
 * PNG gets R, G, B and any A; the rest get R, G and B. `tonemap` applies to PNG and JPEG alone. */
bool ag_image_write(const char *path, const ag_image *image, ag_tonemap tonemap, ag_error *err);
/* Whether the extension is known and the file could be written now. */
bool ag_image_check_writable(const char *path, ag_error *err);
/* Whether the extension is of a format that gets tone-mapped values. */
bool ag_image_is_for_display(const char *path);
/* The bytes that ag_image_write would write, for a `path` that may be just "x.png". */
bool ag_image_encode(const char *path, const ag_image *image, ag_tonemap tonemap, ag_bytes *out,
                     ag_error *err);

#endif
