/* One layer of the principled material. Each has a normal of its own, and so a frame of its own; within it,
 * directions are as bsdf/core/lobe.h has them. Private to src/bsdf.
 *
 * What a layer scatters, and what it lets through to those below, is scaled by functions of the viewer's
 * direction alone, so it is not reciprocal. A path from a light finds them at `next`, which is the adjoint.
 * The probabilities of sampling are the same functions of `given` in both transports. */
#ifndef AG_BSDF_PRINCIPLED_LAYER_H
#define AG_BSDF_PRINCIPLED_LAYER_H

#include "bsdf/core/lobe_group.h"
#include "bsdf/principled/bearing.h"
#include "scene/principled.h"

/* Probabilities count at least this share of the light as reaching what lies beneath a reflector. Light
 * that grazes it gets through as well as the viewer's direction allows. */
#define AG_LEAST_PASSING 0.2f

enum {
    AG_LAYER_GLOSSY = AG_LOBE_VARIANT, /* Some part is no delta, but may have a narrow peak. */
    AG_LAYER_CLEAR = AG_LOBE_REFRACTS  /* Some part crosses the surface, as a delta or not. */
};

typedef struct ag_layer {
    vmask lanes; /* Those that have it. */
    ag_shading_frame frame;
    ag_frame_direction given; /* Valid only in `lanes`. */
    ag_bearing bearing;       /* Of `given`. */
    ag_lobe_query query;
    vvec3 smooth_normal; /* Before normal maps, in the frame. It and the next are set only if the frame has a
                            tilt. */
    vfloat bump_alpha2;
    /* The rest is the class's to set. Where `given` is not valid, the pmf and the albedo are 0. */
    vuint flags;         /* AG_LOBE_PRESENT, AG_LOBE_NON_DELTA, AG_LOBE_TRANSMISSION and those above. */
    vfloat pmf;          /* Of sampling this layer, not one below it. */
    vrgb albedo, passes; /* For a viewer at `given`. */
} ag_layer;

typedef struct ag_layer_value {
    ag_lobe_value own;  /* With the factor for refraction. 0 unless `given` and `next` are valid. */
    vrgb passes;        /* For the viewer. */
    vfloat reverse_pmf; /* Anything unless reverse pdfs are asked for. */
} ag_layer_value;

typedef struct ag_layer_sample {
    ag_lobe_sample lobe; /* A delta's weight is left to weigh_delta. */
    vmask refracts;
    vuint part; /* Its meaning is up to the class. */
} ag_layer_sample;

/* `layer` is the first member of the class's own struct. */
typedef struct ag_layer_class {
    /* `active` holds the lanes in which `next` is valid, whether or not `given` is. */
    void (*eval)(const ag_layer *layer, const ag_bearing *next, vmask active, ag_layer_value *out);
    void (*sample)(const ag_layer *layer, const vvec3 *u, vmask active, ag_layer_sample *out);
    /* Gives a sample's `delta_weight`, with the factor for refraction. NULL if the layer has no deltas. */
    vrgb (*weigh_delta)(const ag_layer *layer, const ag_layer_sample *sample, const ag_bearing *next,
                        vmask active);
} ag_layer_class;

/* Sets all down to the class's fields, from the lanes and the frame. The query is otherwise `like`, with an
 * eta of 1.
 */
AG_INLINE void ag_enter_layer(ag_layer *layer, const ag_surface *surface, const vvec3 *given,
                              const ag_lobe_query *like) {
    ag_enter_frame(&layer->frame, given, like->transport == AG_TRANSPORT_RADIANCE, &layer->given);
    layer->given.valid &= layer->lanes;
    layer->query = (ag_lobe_query){layer->given.local, vfloat_of(1.0f), like->behind,
                                   like->materials,    like->transport, like->with_reverse_pdf};
    layer->bearing = ag_bearing_of(&layer->frame, given, &layer->given);
    if (!layer->frame.any_tilt)
        return;
    layer->smooth_normal = vframe_to_local(&layer->frame.axes, surface->shading_normal);
    const vfloat tangent2 = 1.0f / vsquare(layer->smooth_normal.z) - 1.0f;
    layer->bump_alpha2 = vkeep(layer->frame.tilt > 0.0f, vclamp(0.125f * tangent2, 0.0f, 1.0f));
}

/* The share of the light on a matte surface that its bumps do not shade, which softens their terminator. It
 * is Smith's G1 for GGX: Conty Estevez, Lecocq and Stein 2019, "A Microfacet-Based Shadowing Function to
 * Solve the Bump Terminator Problem". */
AG_INLINE vfloat ag_bump_shadowing(const ag_layer *layer, const vvec3 *next) {
    if (!layer->frame.any_tilt)
        return vfloat_of(1.0f);
    const vvec3 *light = layer->query.transport == AG_TRANSPORT_RADIANCE ? next : &layer->query.given;
    const vfloat cosine = vabs(v3_dot(*light, layer->smooth_normal)), alpha2 = layer->bump_alpha2;
    return vselect(alpha2 > 0.0f,
                   2.0f * cosine / (cosine + vsqrt(alpha2 + (1.0f - alpha2) * cosine * cosine)),
                   vfloat_of(1.0f));
}

/* Whether an evaluation needs the layer's response to `next`. */
AG_INLINE bool ag_looks_from_next(const ag_lobe_query *query) {
    return query->with_reverse_pdf || query->transport == AG_TRANSPORT_IMPORTANCE;
}

/* The pmf of a layer with this albedo, over others that together scatter about `below`. */
AG_INLINE vfloat ag_cover_pmf(vfloat albedo, vfloat below) {
    return albedo / (albedo + vat_least(1.0f - albedo, AG_LEAST_PASSING) * below);
}

/* The lanes that have any of these AG_HAS_ bits. */
AG_INLINE vmask ag_has_part(vuint parts, uint32_t bits) {
    return (parts & bits) != 0u;
}

AG_INLINE vfloat ag_read_fraction(const ag_lobe_group *inputs, ag_principled_input input) {
    return vclamp(ag_read_input(inputs, input).x, 0.0f, 1.0f);
}

#endif
