/* Stands in for Open Image Denoise. Its "denoised" colour is colour x (albedo + (1 + normal) / 4), which
 * shows that each image arrived. The variable MOCK_FAULT makes it go wrong, and MOCK_THREADS is the number of
 * threads that it insists on. Built with VERSION below 20000, it lacks the names that version 2 brought. */
#include <math.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#pragma GCC diagnostic ignored "-Wmissing-prototypes"
#pragma GCC diagnostic ignored "-Wunused-parameter"
// NOLINTBEGIN(misc-unused-parameters)

#ifndef VERSION
#define VERSION 20304
#endif

enum { CPU = 1 };

static _Thread_local const char *problem;
static float *color, *albedo, *normal, *output;
static size_t count;
static bool (*monitor)(void *, double);
static void *monitor_user;

static bool has_fault(const char *name) {
    const char *fault = getenv("MOCK_FAULT");
    return fault && strcmp(fault, name) == 0;
}

void *oidnNewDevice(int type) {
    if (type == CPU && !has_fault("device"))
        return &count;
    problem = "unsupported device";
    return NULL;
}

#if VERSION >= 20000
void oidnSetDeviceBool(void *device, const char *name, bool value) {}

void oidnSetDeviceInt(void *device, const char *name, int value) {
    const char *threads = getenv("MOCK_THREADS");
    if (threads && strcmp(name, "numThreads") == 0 && value != strtol(threads, NULL, 10))
        problem = "wrong number of threads";
}

int oidnGetDeviceInt(void *device, const char *name) {
    return VERSION;
}

void oidnSetFilterBool(void *filter, const char *name, bool value) {}
void oidnSetFilterInt(void *filter, const char *name, int value) {}
#endif

int oidnGetDeviceError(void *device, const char **message) {
    *message = problem;
    problem = NULL;
    return *message != NULL;
}

void *oidnNewFilter(void *device, const char *type) {
    return &count;
}

void oidnSetSharedFilterImage(void *filter, const char *name, void *pixels, int format, size_t width,
                              size_t height, size_t offset, size_t pixel_stride, size_t row_stride) {
    *(name[0] == 'c' ? &color : name[0] == 'a' ? &albedo : name[0] == 'n' ? &normal : &output) = pixels;
    count = 3 * width * height;
}

void oidnSetFilterProgressMonitorFunction(void *filter, bool (*function)(void *, double), void *user) {
    monitor = function;
    monitor_user = user;
}

void oidnCommitFilter(void *filter) {
    if (has_fault("weights"))
        problem = "no weights";
}

void oidnExecuteFilter(void *filter) {
    if (has_fault("killed"))
        raise(SIGKILL);
    if (has_fault("signal"))
        raise(SIGTERM);
    if (has_fault("memory"))
        problem = "out of memory";
    if (has_fault("slow"))
        raise(SIGINT);
    while (has_fault("slow") && monitor(monitor_user, 0.5)) {
    }
    for (size_t i = 0; i < count; i++)
        output[i] = has_fault("nan") ? NAN : color[i] * (albedo[i] + (1.0f + normal[i]) / 4.0f);
}

void oidnCommitDevice(void *device) {}
void oidnReleaseDevice(void *device) {}
void oidnReleaseFilter(void *filter) {}
// NOLINTEND(misc-unused-parameters)
