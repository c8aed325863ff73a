/* The ceiling on rays per second: Embree's packets and next to nothing else, on one thread.
 *
 *     bare_loop SCENE SAMPLES_PER_PIXEL SURVIVAL
 *
 * Every instance is baked into one scene. Each hit sends a shadow ray to a point of an emitter and, with
 * probability SURVIVAL, a diffuse bounce. A lane whose path ends starts the next camera ray at once. */
#if defined(__AVX512F__) && defined(__AVX512DQ__)
#define AG_LANES 16
#elif defined(__AVX2__)
#define AG_LANES 8
#endif

#include "base/simd/gather.h"
#include "camera/camera.h"
#include "formats/load.h"
#include "geometry/embree/packet.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { TARGETS = 4096 }; /* Points on the emitters. */

typedef struct growing_array {
    ag_vec4 *items;
    size_t count, capacity;
} growing_array;

typedef struct baked_scene {
    growing_array corners, spheres, lamps; /* Lamps are emitting triangles, three corners each. */
    ag_vec4 targets[TARGETS];
    ag_camera camera;
    float offset;
    RTCScene embree;
} baked_scene;

static void append(growing_array *array, ag_vec3 point, float w) {
    if (!ag_reserve(&array->items, &array->capacity, array->count + 1, sizeof *array->items))
        abort();
    array->items[array->count++] = (ag_vec4){point.x, point.y, point.z, w};
}

static void bake_polygons(baked_scene *scene, const ag_description *description,
                          const ag_instance *instance) {
    static const int HALVES[] = {0, 1, 3, 2, 3, 1};
    const ag_mesh *mesh = &description->meshes[instance->mesh];
    for (uint32_t face = 0; face < mesh->triangle_count + mesh->quad_count; face++) {
        const bool is_quad = face >= mesh->triangle_count;
        for (int i = 0; i < (is_quad ? 6 : 3); i++) {
            const uint32_t vertex = is_quad
                                        ? mesh->quads[(face - mesh->triangle_count) * 4 + (uint32_t)HALVES[i]]
                                        : mesh->triangles[face * 3 + (uint32_t)i];
            const ag_vec3 corner = ag_transform_point(&instance->to_world, mesh->positions[vertex]);
            append(&scene->corners, corner, 0.0f);
            if (description->materials[ag_mesh_face_material(mesh, face)].emission_count > 0)
                append(&scene->lamps, corner, 0.0f);
        }
    }
}

static void bake_spheres(baked_scene *scene, const ag_mesh *mesh, const ag_transform *to_world) {
    const float scale = (float)cbrt(fabs(ag_transform_determinant(to_world)));
    for (uint32_t i = 0; i < mesh->sphere_count; i++)
        append(&scene->spheres, ag_transform_point(to_world, mesh->spheres[i].centre),
               mesh->spheres[i].radius * scale);
}

static void scatter_targets(baked_scene *scene) {
    for (size_t i = 0; i < TARGETS; i++) {
        const ag_vec4 *lamp = &scene->lamps.items[i % (scene->lamps.count / 3) * 3];
        const float root = sqrtf((float)drand48()), b = root * (float)drand48(), a = 1.0f - root,
                    c = root - b;
        scene->targets[i] = (ag_vec4){a * lamp[0].x + b * lamp[1].x + c * lamp[2].x,
                                      a * lamp[0].y + b * lamp[1].y + c * lamp[2].y,
                                      a * lamp[0].z + b * lamp[1].z + c * lamp[2].z, 0.0f};
    }
}

static void attach(RTCScene scene, RTCGeometry geometry) {
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(scene, geometry);
}

static void build_bvh(baked_scene *scene) {
    RTCDevice device = rtcNewDevice("threads=1,frequency_level=simd512");
    scene->embree = rtcNewScene(device);
    RTCGeometry triangles = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    rtcSetSharedGeometryBuffer(triangles, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, scene->corners.items,
                               0, sizeof(ag_vec4), scene->corners.count);
    uint32_t *indices = rtcSetNewGeometryBuffer(triangles, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                                3 * sizeof(uint32_t), scene->corners.count / 3);
    for (uint32_t i = 0; i < scene->corners.count; i++)
        indices[i] = i;
    attach(scene->embree, triangles);
    if (scene->spheres.count > 0) {
        RTCGeometry spheres = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_SPHERE_POINT);
        rtcSetSharedGeometryBuffer(spheres, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT4,
                                   scene->spheres.items, 0, sizeof(ag_vec4), scene->spheres.count);
        attach(scene->embree, spheres);
    }
    rtcCommitScene(scene->embree);
    struct RTCBounds box;
    rtcGetSceneBounds(scene->embree, &box);
    scene->offset =
        1e-5f * (box.upper_x - box.lower_x + box.upper_y - box.lower_y + box.upper_z - box.lower_z);
}

static bool load(baked_scene *scene, const char *path, ag_error *err) {
    const ag_format *format = ag_format_detect(path, err);
    void *document = format ? format->open(path, NULL, err) : NULL;
    ag_description description;
    ag_builder builder = ag_builder_start(&description, path);
    if (!document || !format->describe(document, &(ag_selection){0}, &builder, err))
        return false;
    for (uint32_t i = 0; i < description.instance_count; i++) {
        const ag_instance *instance = &description.instances[i];
        bake_polygons(scene, &description, instance);
        bake_spheres(scene, &description.meshes[instance->mesh], &instance->to_world);
    }
    if (scene->lamps.count == 0)
        return ag_fail(err, path, "the bare loop needs an emitting polygon");
    scene->camera = ag_camera_fit(&description.view, description.width, description.height);
    scatter_targets(scene);
    build_bvh(scene);
    return true;
}

/* Marsaglia's xorshift, in [0, 1). */
AG_INLINE vfloat draw(vuint *state) {
    *state ^= *state << 13;
    *state ^= *state >> 17;
    *state ^= *state << 5;
    return vto_float((vint)(*state >> 8)) * 0x1p-24f;
}

AG_INLINE vvec3 camera_direction(const ag_camera *camera, vfloat pixel, vuint *state) {
    const vfloat row = vfloor(pixel / (float)camera->width), column = pixel - row * (float)camera->width;
    const vvec3 local = {(column + draw(state) - 0.5f * (float)camera->width) * camera->pixel_size.x,
                         (0.5f * (float)camera->height - row - draw(state)) * camera->pixel_size.y,
                         vfloat_of(1.0f)};
    const vframe frame = {v3_of(camera->view.right), v3_of(camera->view.up), v3_of(camera->view.forward)};
    return vframe_to_world(&frame, local);
}

/* The normal plus a direction from a cube is close to a cosine distribution, and needs no trigonometry. */
AG_INLINE vvec3 bounce_direction(vvec3 normal, vuint *state) {
    const vvec3 in_cube = {draw(state) - 0.5f, draw(state) - 0.5f, draw(state) - 0.5f};
    return v3_add_scaled(normal, v3_normalize(in_cube), vfloat_of(0.999f));
}

/* Returns the number of rays. */
static uint64_t trace(const baked_scene *scene, uint32_t samples_per_pixel, float survival) {
    const uint64_t samples = (uint64_t)scene->camera.width * scene->camera.height * samples_per_pixel;
    const vmask all = vmask_of(true);
    const ag_packet_hit no_hit = {.group = (vuint)all, .instances = {(vuint)all}};
    vuint state = ((vuint)vlane_index() + 1u) * 0x9e3779b9u;
    vvec3 origin = v3_zero(), direction = v3_zero();
    vmask alive = {0};
    ag_embree_context context;
    ag_embree_context_start(&context, false);
    uint64_t rays = 0;
    for (uint64_t started = 0; started < samples;) {
        const uint64_t pixel = started / samples_per_pixel;
        origin = v3_select(alive, origin, v3_of(scene->camera.view.position));
        direction =
            v3_select(alive, direction, camera_direction(&scene->camera, vfloat_of((float)pixel), &state));
        started += vcount(~alive);
        ag_packet packet = {
            {.origin = origin, .direction = direction, .far = vfloat_of(INFINITY), .mask = (vuint)all},
            no_hit};
        AG_EMBREE_TRACE_LANES(Intersect, (const int *)&all, scene->embree, &context, false,
                              (ag_embree_packet *)&packet);

        const vmask landed = packet.hit.group != RTC_INVALID_GEOMETRY_ID;
        const vvec3 normal =
            v3_mul_sign(v3_normalize(packet.hit.normal), -v3_dot(packet.hit.normal, direction));
        const vvec3 point = v3_add_scaled(origin, direction, packet.ray.far);
        origin = v3_keep(landed, v3_add_scaled(point, normal, vfloat_of(scene->offset)));
        const vvec3 target = AG_GATHER_ROW(scene->targets, x, state % TARGETS, all).xyz;
        ag_packet_ray shadow = {.origin = origin,
                                .direction = v3_sub(target, origin),
                                .far = vfloat_of(0.999f),
                                .mask = (vuint)all};
        AG_EMBREE_TRACE_LANES(Occluded, (const int *)&landed, scene->embree, &context, false,
                              (ag_embree_ray *)&shadow);

        direction = bounce_direction(normal, &state);
        alive = landed & (draw(&state) < survival);
        rays += AG_LANES + vcount(landed);
    }
    return rays;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

int main(int argc, char **argv) {
    const uint32_t samples_per_pixel = argc == 4 ? (uint32_t)strtoul(argv[2], NULL, 10) : 0;
    if (samples_per_pixel == 0) {
        fputs("usage: bare_loop SCENE SAMPLES_PER_PIXEL SURVIVAL\n", stderr);
        return 2;
    }
    static baked_scene scene;
    ag_error err;
    if (!load(&scene, argv[1], &err)) {
        char text[AG_ERROR_TEXT_SIZE];
        fprintf(stderr, "%s\n", ag_error_format(&err, text, sizeof text));
        return 1;
    }
#if AG_LANES > 4
    _mm_setcsr(_mm_getcsr() | 0x8040); /* Denormals off, as Embree advises. */
#endif
    const double start = now();
    const uint64_t rays = trace(&scene, samples_per_pixel, strtof(argv[3], NULL));
    printf("{\"lanes\": %d, \"samples\": %.0f, \"rays\": %.0f, \"seconds\": %.6f}\n", AG_LANES,
           (double)scene.camera.width * scene.camera.height * samples_per_pixel, (double)rays, now() - start);
    return 0;
}
