/* Comparing two images: how much they differ, and whether noise explains it. */
#ifndef ARGALI_COMPARE_H
#define ARGALI_COMPARE_H

#include <argali/inspect.h>
#include <argali/render.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ag_compare_options {
    size_t size;
    bool has_tolerance;
    double tolerance;     /* The relative difference that does not count; 0.001 unless has_tolerance. */
    bool ignore_variance; /* Judge by the tolerance alone. */
    const char *picture;  /* An image file to write the differences to in false colour, or NULL. */
    /* One to write FLIP's map to, or NULL. PNG and JPEG get false colour, and other formats the values. */
    const char *flip_picture;
    uint32_t threads;    /* 0: the CPUs that this process may use. */
    bool denoised;       /* Take the image's layer "denoised" for its picture, and ignore any variance. */
    uint8_t reserved[3]; /* 0. */
} ag_compare_options;

typedef enum ag_verdict {
    AG_VERDICT_IDENTICAL,
    AG_VERDICT_CLOSE,     /* With no variance layer: the relative error is within the tolerance. */
    AG_VERDICT_DIFFERENT, /* It is not, or the files' non-finite pixels differ. */
    AG_VERDICT_NOISE,     /* With a variance layer: no region is biased. */
    AG_VERDICT_BIAS,
    AG_VERDICT_INCONCLUSIVE /* Too few samples to tell bias from rare bright paths. It counts as agreement. */
} ag_verdict;

typedef struct ag_biased_region {
    uint32_t x, y, width, height; /* In pixels, from the top left. */
    uint32_t channel;             /* Where the evidence is strongest: 0, 1 or 2 for red, green or blue. */
    double ratio;                 /* Of the two means in that channel. */
    double sigma;                 /* The evidence, in standard deviations of a normal distribution. */
    uint64_t reserved[2];
} ag_biased_region;

typedef struct ag_biased_method { /* As an EXR file's header names it. */
    char name[32];  /* "merging", "clamp", "max_depth", "adaptive", "whitted", "denoising" or a later one. */
    char value[32]; /* The radius, the clamp or the depth; otherwise empty. */
} ag_biased_method;

typedef struct ag_comparison { /* Fields may be added at the end. A ratio is image / reference. */
    ag_verdict verdict;
    bool agree;
    uint32_t width, height;
    double tolerance;
    uint64_t non_finite_pixels; /* In either file. The figures leave them out. */
    double mse;
    double relative_mse;   /* The mean of (a - b)^2 / (b^2 + 0.01). */
    double relative_error; /* The root of that, with 0.01 scaled by the reference's squared mean. */
    double largest_difference;
    double mean_ratio[3];
    bool image_has_variance, reference_has_variance;
    double mean_ratio_error[3]; /* Standard errors, if there is a variance layer. */
    ag_biased_region *regions;  /* They do not overlap. The strongest comes first. */
    size_t region_count;
    ag_biased_region *doubtful_regions; /* If inconclusive: where missed paths may explain the difference. */
    size_t doubtful_region_count;
    ag_biased_method *image_biased_methods, *reference_biased_methods; /* Whatever the verdict. */
    size_t image_biased_method_count, reference_biased_method_count;
    ag_rectangle
        crop; /* The part of the frame that was compared; regions count from its corner. All 0: the whole. */
    double flip;      /* The mean of the map: from 0 to 1, how different the two look. No verdict uses it. */
    float *flip_map;  /* width x height, top row first. NaN where a pixel is not finite. */
    bool flip_is_hdr; /* Either file holds floats, so each pixel has its largest error at these exposures: */
    uint32_t flip_exposure_count;
    double flip_first_exposure, flip_last_exposure; /* In stops. */
} ag_comparison;

/* Compares red, green and blue of two images of one size, in any formats. A crop is compared with the same
 * part of the other. `options` may be NULL. */
AG_API ag_comparison *ag_compare(const char *image, const char *reference, const ag_compare_options *options,
                                 ag_error *err);

typedef struct ag_image_source { /* Set one of `file`, `film` and `rgb`. */
    size_t size;
    const char *file;
    const ag_film *film; /* It counts as its EXR file would. Not while its render runs. */
    const float *rgb;    /* width x height x 3, top row first. The rest describes it. */
    uint32_t width, height;
    const float *variance;      /* Of each value in `rgb`, or NULL. */
    uint32_t batches;           /* The independent estimates whose spread gave the variance. 0: 16. */
    uint32_t samples_per_pixel; /* 0: one for each batch. */
} ag_image_source;

/* The same for images that need not be in files. */
AG_API ag_comparison *ag_compare_sources(const ag_image_source *image, const ag_image_source *reference,
                                         const ag_compare_options *options, ag_error *err);

AG_API void ag_comparison_free(ag_comparison *comparison); /* Accepts NULL. */

/* Returns lines of text; release them with free(). */
AG_API char *ag_comparison_report(const ag_comparison *comparison, ag_report_style style, ag_error *err);

#ifdef __cplusplus
}
#endif

#endif
