/* The part of Open Image Denoise 2's C API that Argali uses. It is declared here, so that no build needs the
 * library. */
#ifndef AG_FILM_DENOISING_OIDN_H
#define AG_FILM_DENOISING_OIDN_H

#include "base/error.h"

#include <limits.h>

enum { AG_OIDN_CPU = 1, AG_OIDN_FLOAT3 = 3, AG_OIDN_NO_ERROR = 0 };

typedef struct ag_oidn_device ag_oidn_device;
typedef struct ag_oidn_filter ag_oidn_filter;
typedef bool ag_oidn_monitor(void *user, double fraction); /* On any thread. False cancels. */

typedef struct ag_oidn {
    char file[PATH_MAX]; /* For errors. */
    void *handle;

    ag_oidn_device *(*new_device)(int type);
    void (*set_device_bool)(ag_oidn_device *device, const char *name, bool value);
    void (*set_device_int)(ag_oidn_device *device, const char *name, int value);
    int (*get_device_int)(ag_oidn_device *device, const char *name);
    void (*commit_device)(ag_oidn_device *device);
    /* The calling thread's first error since the last call. `device` may be NULL. */
    int (*get_device_error)(ag_oidn_device *device, const char **message);
    void (*release_device)(ag_oidn_device *device);

    ag_oidn_filter *(*new_filter)(ag_oidn_device *device, const char *type);
    void (*set_filter_image)(ag_oidn_filter *filter, const char *name, void *pixels, int format, size_t width,
                             size_t height, size_t offset, size_t pixel_stride, size_t row_stride);
    void (*set_filter_bool)(ag_oidn_filter *filter, const char *name, bool value);
    void (*set_filter_int)(ag_oidn_filter *filter, const char *name, int value);
    void (*set_filter_monitor)(ag_oidn_filter *filter, ag_oidn_monitor *monitor, void *user);
    void (*commit_filter)(ag_oidn_filter *filter);
    void (*execute_filter)(ag_oidn_filter *filter);
    void (*release_filter)(ag_oidn_filter *filter);
} ag_oidn;

/* `file` is as ag_denoiser_options' `library`. Unload it also after a failure. */
bool ag_oidn_load(ag_oidn *oidn, const char *file, ag_error *err);
void ag_oidn_unload(ag_oidn *oidn);

/* Fails, saying how to get a library that works. */
bool ag_oidn_refuse(const ag_oidn *oidn, const char *problem, ag_error *err);

#endif
