#include "film/denoising/denoiser.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/progress.h"
#include "base/sized.h"
#include "base/threads.h"
#include "base/vec.h"
#include "film/denoising/oidn.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_MEGABYTES = 1024 }; /* For the network. A picture that would need more is cut into tiles. */

struct ag_denoiser {
    ag_oidn oidn;
    ag_oidn_device *device;
    char name[64];
};

/* NULL if the library has reported no error on this thread. */
static const char *problem_of(const ag_denoiser *denoiser) {
    const char *message = NULL;
    if (denoiser->oidn.get_device_error(denoiser->device, &message) == AG_OIDN_NO_ERROR)
        return NULL;
    return message ? message : "unknown error";
}

/* It may be NULL, or not ready: ask for the problem. */
static ag_oidn_filter *make_filter(const ag_denoiser *denoiser, const ag_denoiser_images *images) {
    const ag_oidn *oidn = &denoiser->oidn;
    ag_oidn_filter *filter = oidn->new_filter(denoiser->device, "RT");
    if (!filter)
        return NULL;
    const char *const names[] = {"color", "albedo", "normal", "output"};
    float *const pixels[] = {images->color, images->albedo, images->normal, images->color};
    for (size_t i = 0; i < AG_COUNT_OF(names); i++)
        oidn->set_filter_image(filter, names[i], pixels[i], AG_OIDN_FLOAT3, images->width, images->height, 0,
                               0, 0);
    oidn->set_filter_bool(filter, "hdr", true);
    oidn->set_filter_bool(filter, "cleanAux", images->has_clean_guides);
    oidn->set_filter_int(filter, "maxMemoryMB", MOST_MEGABYTES);
    oidn->commit_filter(filter);
    return filter;
}

static bool start_device(ag_denoiser *denoiser, uint32_t threads, ag_error *err) {
    const ag_oidn *oidn = &denoiser->oidn;
    ag_oidn_device *device = denoiser->device = oidn->new_device(AG_OIDN_CPU);
    if (device) {
        oidn->set_device_int(device, "numThreads", (int)ag_min_u32(threads, ag_usable_cpu_count()));
        oidn->set_device_bool(device, "setAffinity", false); /* Or two processes would share their cores. */
        oidn->commit_device(device);
    }
    const char *problem = problem_of(denoiser);
    if (problem || !device)
        return ag_oidn_refuse(oidn, problem ? problem : "has no CPU device", err);
    const int version = oidn->get_device_int(device, "version");
    snprintf(denoiser->name, sizeof denoiser->name, "Open Image Denoise %d.%d.%d", version / 10000,
             version / 100 % 100, version % 100);
    char other[sizeof denoiser->name + 4];
    snprintf(other, sizeof other, "is %s", denoiser->name);
    return version / 10000 == 2 || ag_oidn_refuse(oidn, other, err);
}

/* The library can be built without this filter. */
static bool check_filter(const ag_denoiser *denoiser, ag_error *err) {
    float pixels[3][3] = {{0}};
    ag_oidn_filter *filter =
        make_filter(denoiser, &(ag_denoiser_images){1, 1, pixels[0], pixels[1], pixels[2], false});
    const char *problem = problem_of(denoiser);
    const bool works = !problem || ag_oidn_refuse(&denoiser->oidn, problem, err);
    if (filter)
        denoiser->oidn.release_filter(filter);
    return works;
}

ag_denoiser *ag_denoiser_create(const ag_denoiser_options *options, ag_error *err) {
    ag_denoiser_options known;
    if (!ag_sized_read(&known, sizeof known, options, err) || !AG_CHECK_RESERVED(&known, err))
        return NULL;
    ag_denoiser *denoiser = calloc(1, sizeof *denoiser);
    if (!denoiser)
        ag_fail_out_of_memory(err, NULL);
    else if (ag_oidn_load(&denoiser->oidn, known.library, err) &&
             start_device(denoiser, known.threads ? known.threads : UINT32_MAX, err) &&
             check_filter(denoiser, err))
        return denoiser;
    ag_denoiser_free(denoiser);
    return NULL;
}

void ag_denoiser_free(ag_denoiser *denoiser) {
    if (!denoiser)
        return;
    if (denoiser->device)
        denoiser->oidn.release_device(denoiser->device);
    ag_oidn_unload(&denoiser->oidn);
    free(denoiser);
}

const char *ag_denoiser_name(const ag_denoiser *denoiser) {
    return denoiser->name;
}

typedef struct filtering {
    const ag_denoiser *denoiser;
    const ag_denoiser_images *images;
    ag_error *err;
    _Atomic double fraction;
    atomic_bool cancelled;
    bool succeeded;
} filtering;

static bool monitor(void *user, double fraction) {
    filtering *self = user;
    self->fraction = fraction;
    return !self->cancelled;
}

static void *filter_images(void *context) {
    filtering *self = context;
    const ag_oidn *oidn = &self->denoiser->oidn;
    ag_oidn_filter *filter = make_filter(self->denoiser, self->images);
    const char *problem = problem_of(self->denoiser);
    if (filter && !problem) {
        oidn->set_filter_monitor(filter, monitor, self);
        oidn->execute_filter(filter);
        problem = problem_of(self->denoiser);
    }
    self->succeeded = (filter && !problem) ||
                      ag_fail(self->err, oidn->file, "denoising failed: %s", problem ? problem : "no filter");
    if (filter)
        oidn->release_filter(filter);
    return NULL;
}

/* The library reports on threads of its own, but the callback belongs on the caller's. */
static void report_until_done(filtering *self, pthread_t thread, ag_progress_callback *callback, void *user) {
    const double start = ag_clock_seconds();
    struct timespec deadline;
    do {
        const double fraction = self->fraction, seconds = ag_clock_seconds() - start;
        const ag_progress progress = ag_progress_at(fraction, seconds, 0.0);
        self->cancelled = self->cancelled || !callback(user, &progress);
        deadline = ag_timespec_of(ag_clock_seconds() + AG_REPORT_SECONDS);
    } while (pthread_clockjoin_np(thread, NULL, CLOCK_MONOTONIC, &deadline) == ETIMEDOUT);
}

bool ag_denoiser_run(ag_denoiser *denoiser, const ag_denoiser_images *images, ag_progress_callback *callback,
                     void *user, ag_error *err) {
    filtering self = {.denoiser = denoiser, .images = images, .err = err};
    pthread_t thread;
    if (callback && pthread_create(&thread, NULL, filter_images, &self) == 0)
        report_until_done(&self, thread, callback, user);
    else
        filter_images(&self);
    return self.cancelled ? ag_fail(err, NULL, "denoising was cancelled") : self.succeeded;
}
