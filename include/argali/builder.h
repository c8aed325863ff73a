/* Making a scene from memory instead of a file.
 *
 * A call checks its item and copies all that it points to. A refused item leaves the builder as it was, and
 * the error names it. A field that does not apply to an item's type must be 0. Any `name` may be NULL, and is
 * then one such as "mesh 3", counted from 0. Space is right-handed, and colours are linear sRGB. */
#ifndef ARGALI_BUILDER_H
#define ARGALI_BUILDER_H

#include <argali/inspect.h>
#include <argali/scene.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ag_scene_builder ag_scene_builder; /* For one thread at a time. */

/* Stands for a texture, a material or a mesh in the builder that returned it. 0 is none, or a failure. */
typedef uint32_t ag_id;

typedef struct ag_scene_builder_options {
    size_t size;
    const char *name; /* Takes the place of a file's in errors and notes. NULL: "scene". */
    double up[3];     /* The axis nearest to it is the top of skies, environments and cameras. 0: +y. */
} ag_scene_builder_options;

/* `options` may be NULL. The builder copies *notes, which hear about the files that it reads. */
AG_API ag_scene_builder *ag_scene_builder_create(const ag_scene_builder_options *options,
                                                 const ag_notes *notes, ag_error *err);

AG_API void ag_scene_builder_free(ag_scene_builder *builder); /* Accepts NULL. Its scenes live on. */

typedef enum ag_texel_type { AG_TEXELS_FLOAT32, AG_TEXELS_UINT8, AG_TEXELS_UINT16 } ag_texel_type;

typedef enum ag_texel_encoding {                   /* Of integers. Floats and alpha are always linear. */
                                 AG_TEXELS_BY_USE, /* sRGB where they give a colour, and otherwise linear. */
                                 AG_TEXELS_LINEAR,
                                 AG_TEXELS_SRGB
} ag_texel_encoding;

typedef enum ag_texture_wrap { AG_TEXTURE_REPEAT, AG_TEXTURE_CLAMP, AG_TEXTURE_MIRROR } ag_texture_wrap;

/* An image, with (u, v) = (0, 0) at its bottom left corner and (1, 1) at its top right. */
typedef struct ag_texture_spec {
    size_t size;
    const char *name;
    const char *file;   /* An image file, in place of the next five fields. */
    const void *texels; /* Top row first, channels interleaved. Floats are finite and at least 0. */
    uint32_t width, height;
    uint32_t channels; /* 1 to 4: grey, grey and alpha, RGB or RGBA. */
    ag_texel_type type;
    ag_texel_encoding encoding;
    ag_texture_wrap wrap_u, wrap_v;
    bool nearest;            /* Instead of bilinear. */
    const double *transform; /* Two rows of three, which take a mesh's (u, v, 1) to the image. May be NULL. */
} ag_texture_spec;

AG_API ag_id ag_scene_builder_add_texture(ag_scene_builder *builder, const ag_texture_spec *texture,
                                          ag_error *err);

/* Each type has the inputs listed, with their defaults. A * marks those that may have a texture. */
typedef enum ag_material_type {
    /* Blender's Principled BSDF. Colours: base_color* 0.8, specular_tint* 1, coat_tint* 1, sheen_tint* 1,
     * absorption 0. Numbers: metallic* 0, roughness* 0.5, ior 1.5, specular_level* 0.5, transmission* 0,
     * thin 0 (or 1), anisotropy* 0, anisotropy_rotation* 0 (in turns), coat_weight* 0, coat_roughness* 0.03,
     * coat_ior* 1.5, sheen_weight* 0, sheen_roughness* 0.5. Maps: anisotropy_map*, coat_normal_map*. */
    AG_PRINCIPLED_MATERIAL,
    /* Colour: albedo* 0.5. A pure emitter has 0. */
    AG_LAMBERT_MATERIAL,
    /* GGX reflection with no Fresnel term. Colour: albedo* 1. Number: ggx_alpha* 0, which is smooth. */
    AG_MIRROR_MATERIAL,
    /* A metal of index eta + i k. Colours: eta and k, which have no defaults. Number: ggx_alpha* 0. */
    AG_CONDUCTOR_MATERIAL,
    /* Glass, behind the surface. Numbers: ior 1.5, ggx_alpha* 0. Colour: absorption 0, per unit of length. */
    AG_DIELECTRIC_MATERIAL,
    /* The SSDD table in `file`. */
    AG_TABULATED_MATERIAL,
    /* (1 - weight) x parts[0] + weight x parts[1]. Number: weight* 0.5. The parts are not principled, and
     * have none of the inputs below. */
    AG_BLEND_MATERIAL
    /* All types also have these. Colours: emission* 0, a radiance; outer_absorption 0. Numbers: outer_ior 1,
     * of the medium in front; alpha* 1, the chance that a ray meets the surface; alpha_cutoff, which if given
     * makes that 0 where alpha is below it and 1 elsewhere. Map: normal_map*, in tangent space. */
} ag_material_type;

typedef enum ag_texture_channel {
    AG_TEXTURE_DEFAULT, /* RGB for a colour or a map, and red for a number; but `alpha` prefers alpha. */
    AG_TEXTURE_RED,
    AG_TEXTURE_GREEN,
    AG_TEXTURE_BLUE,
    AG_TEXTURE_ALPHA
} ag_texture_channel;

/* A constant, or a constant times a texture. In the second case 0 is refused, as it is easily left unset. */
typedef struct ag_material_input {
    const char *name;
    /* Red, green and blue; a number is the first. So is a map's, which scales a normal map's slopes. */
    float value[3];
    ag_id texture;
    ag_texture_channel channel;
    uint32_t reserved[3];
} ag_material_input;

typedef struct ag_material_spec {
    size_t size;
    const char *name;
    ag_material_type type;
    bool emits_both_sides; /* Otherwise only the front emits. */
    const ag_material_input *inputs;
    size_t input_count;
    const char *file; /* Of a tabulated material. */
    ag_id parts[2];   /* Of a blend. */
} ag_material_spec;

AG_API ag_id ag_scene_builder_add_material(ag_scene_builder *builder, const ag_material_spec *material,
                                           ag_error *err);

/* Triangles, quads and spheres. The front of a face is the side from which its corners run counterclockwise,
 * and that of a sphere is its outside. */
typedef struct ag_mesh_spec {
    size_t size;
    const char *name;
    size_t vertex_count;
    const float *positions; /* 3 for each vertex. The next four may be NULL. */
    const float *normals;   /* 3, of any length. Without them, or where they are 0, faces are flat. */
    const float *uvs;       /* 2. */
    const float *colors;    /* 3, which multiply `albedo` and `base_color`. */
    const float *tangents;  /* 4: a direction, and the bitangent's sign, 1 or -1. NULL: MikkTSpace's. */
    size_t triangle_count;
    const uint32_t *triangles; /* 3 indices of vertices for each. */
    size_t quad_count;
    const uint32_t *quads; /* 4 for each. One that is not flat is a bilinear patch. */
    size_t sphere_count;
    const float *spheres;   /* 4 for each: the centre and the radius. */
    ag_id material;         /* Of all shapes, unless there are `materials`. */
    bool is_prototype;      /* Only its instances show. Otherwise it also shows where it is. */
    const ag_id *materials; /* One for each triangle, then each quad, then each sphere. */
} ag_mesh_spec;

AG_API ag_id ag_scene_builder_add_mesh(ag_scene_builder *builder, const ag_mesh_spec *mesh, ag_error *err);

typedef struct ag_instance_spec {
    size_t size;
    const char *name;
    ag_id mesh;
    /* Four rows of four, which take the mesh's column (x, y, z, 1) to the scene. The last is 0, 0, 0, 1.
     * NULL is the identity. A far mesh keeps its digits if its offset is here and not in its vertices. */
    const double *transform;
} ag_instance_spec;

AG_API bool ag_scene_builder_add_instance(ag_scene_builder *builder, const ag_instance_spec *instance,
                                          ag_error *err);

typedef enum ag_light_type { /* And what `color` is. An area light is a mesh whose material emits. */
                             AG_POINT_LIGHT,       /* The intensity, per steradian. */
                             AG_SPOT_LIGHT,        /* The same, within the inner cone. */
                             AG_DISTANT_LIGHT,     /* The irradiance on a surface that faces it. */
                             AG_ENVIRONMENT_LIGHT, /* The radiance, times the texture if there is one. */
                             AG_SKY_LIGHT /* A factor on Hosek and Wilkie's sky and sun, times pi^2 / 683. */
} ag_light_type;

typedef struct ag_light_spec {
    size_t size;
    const char *name;
    ag_light_type type;
    float color[3];
    double position[3];  /* Of a point or a spot. */
    double direction[3]; /* Of travel, in any length: a spot's, a distant light's or a sky's sun's. */
    double radius;       /* Makes a point or a spot a sphere, which the camera does not see. */
    /* A spot's half angles. Between them it falls as a smoothstep in the cosine. */
    double inner_degrees, outer_degrees;
    double radius_degrees; /* Of the disc of a distant light or a sky's sun. 0 for the sun: the real one's. */
    /* An environment's image is equirectangular, and placed as the one of ag_scene_options is. It has no use
     * for the texture's wrapping, and takes no transform. */
    ag_id texture;
    double rotation_degrees;
    double turbidity;     /* Of a sky, from 1 to 10. 0: 3. */
    double ground_albedo; /* Of a sky, from 0 to 1. */
} ag_light_spec;

AG_API bool ag_scene_builder_add_light(ag_scene_builder *builder, const ag_light_spec *light, ag_error *err);

/* The first camera is the default; ag_scene_options selects another by its name, and sets the resolution. */
typedef struct ag_camera_spec {
    size_t size;
    const char *name;
    double look_from[3], look_at[3];
    double up[3];               /* 0: the builder's. */
    double fov_degrees;         /* Vertical, below 180. A camera has either this */
    double orthographic_height; /* or this, the height of what it sees. */
    double lens_radius;         /* Of a perspective camera. 0 is a pinhole. */
    double focus_distance;      /* 0: that of look_at. */
    double near_clip, far_clip; /* The distances of the clipping planes. 0: none. */
} ag_camera_spec;

AG_API bool ag_scene_builder_add_camera(ag_scene_builder *builder, const ag_camera_spec *camera,
                                        ag_error *err);

/* As ag_scene_load, for the items so far: a missing camera or light gets its default. The scene shares the
 * builder's arrays but is independent of it, so either may be freed first, and items may be added for a
 * further scene. ag_scene_file gives the builder's name in place of the scene's own file. */
AG_API ag_scene *ag_scene_build(ag_scene_builder *builder, const ag_scene_options *options,
                                const ag_notes *notes, ag_error *err);

/* As ag_inspect. */
AG_API char *ag_scene_builder_inspect(ag_scene_builder *builder, const ag_scene_options *options,
                                      ag_report_style style, const ag_notes *notes, ag_error *err);

#ifdef __cplusplus
}
#endif

#endif
