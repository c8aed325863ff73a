#include "film/denoising/oidn.h"

#include "base/memory.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char SYSTEM_FILE[] = "libOpenImageDenoise.so.2";

#define FUNCTION(name, field)                                                                                \
    { name, offsetof(ag_oidn, field) }
static const struct {
    const char *name;
    size_t offset;
} FUNCTIONS[] = {FUNCTION("oidnNewDevice", new_device),
                 FUNCTION("oidnSetDeviceBool", set_device_bool),
                 FUNCTION("oidnSetDeviceInt", set_device_int),
                 FUNCTION("oidnGetDeviceInt", get_device_int),
                 FUNCTION("oidnCommitDevice", commit_device),
                 FUNCTION("oidnGetDeviceError", get_device_error),
                 FUNCTION("oidnReleaseDevice", release_device),
                 FUNCTION("oidnNewFilter", new_filter),
                 FUNCTION("oidnSetSharedFilterImage", set_filter_image),
                 FUNCTION("oidnSetFilterBool", set_filter_bool),
                 FUNCTION("oidnSetFilterInt", set_filter_int),
                 FUNCTION("oidnSetFilterProgressMonitorFunction", set_filter_monitor),
                 FUNCTION("oidnCommitFilter", commit_filter),
                 FUNCTION("oidnExecuteFilter", execute_filter),
                 FUNCTION("oidnReleaseFilter", release_filter)};

bool ag_oidn_refuse(const ag_oidn *oidn, const char *problem, ag_error *err) {
    return ag_fail(err, oidn->file,
                   "%.500s; denoising needs Open Image Denoise 2: get it from openimagedenoise.org or as "
                   "conda-forge's openimagedenoise, and set ARGALI_OIDN to the path of its %s",
                   problem, SYSTEM_FILE);
}

/* The loader's message starts with a file's name, which the error has already if it is this one's. */
static const char *loading_problem(const char *file) {
    const char *message = dlerror();
    const size_t length = strlen(file);
    if (!message)
        return "cannot be loaded";
    return strncmp(message, file, length) == 0 && strncmp(message + length, ": ", 2) == 0
               ? message + length + 2
               : message;
}

bool ag_oidn_load(ag_oidn *oidn, const char *file, ag_error *err) {
    file = file ? file : secure_getenv("ARGALI_OIDN");
    file = file && file[0] ? file : SYSTEM_FILE;
    /* Its threads outlive its devices, so its code must stay. */
    *oidn = (ag_oidn){.handle = dlopen(file, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE)};
    snprintf(oidn->file, sizeof oidn->file, "%s", file);
    if (!oidn->handle)
        return ag_oidn_refuse(oidn, loading_problem(file), err);
    for (size_t i = 0; i < AG_COUNT_OF(FUNCTIONS); i++) {
        void *const function = dlsym(oidn->handle, FUNCTIONS[i].name);
        if (!function) /* Version 2 renamed those that set and get parameters. */
            return ag_oidn_refuse(oidn, i == 0 ? "is another library" : "is too old a version", err);
        memcpy((char *)oidn + FUNCTIONS[i].offset, &function, sizeof function);
    }
    return true;
}

void ag_oidn_unload(ag_oidn *oidn) {
    if (oidn->handle)
        dlclose(oidn->handle);
    oidn->handle = NULL;
}
