#include "geometry/tessellation/subdivide.h"

enum { ADAPTIVE_STEPS = 1 << 20 };

static void add_triangle(ag_fine_mesh *out, uint32_t a, uint32_t b, uint32_t c) {
    ag_fine_mesh_add_face(out, (const uint32_t[]){a, b, c}, 3);
}

static void add_whole(const ag_patch *patch, ag_fine_mesh *out) {
    uint32_t vertices[4];
    for (uint32_t corner = 0; corner < patch->corner_count; corner++)
        vertices[corner] = ag_fine_mesh_add_vertex(out, patch, ag_patch_corner_site(patch, corner));
    ag_fine_mesh_add_face(out, vertices, patch->corner_count);
}

static void add_grid(const ag_patch *patch, ag_fine_mesh *out) {
    uint32_t rows[2][AG_MAX_EDGE_SEGMENTS + 1];
    for (uint32_t j = 0; j <= patch->steps; j++) {
        const uint32_t *below = rows[(j + 1) % 2];
        uint32_t *row = rows[j % 2];
        const uint32_t last = patch->corner_count == 4 ? patch->steps : patch->steps - j;
        for (uint32_t i = 0; i <= last; i++) {
            row[i] = ag_fine_mesh_add_vertex(out, patch, (ag_site){i, j});
            if (j > 0 && i > 0)
                add_triangle(out, below[i], row[i], row[i - 1]);
            if (j > 0 && i < patch->steps)
                add_triangle(out, below[i], below[i + 1], row[i]);
        }
    }
}

uint64_t ag_subdivide_uniformly(const ag_mesh *mesh, uint32_t segments, ag_fine_mesh *out) {
    for (uint32_t face = 0; out && face < mesh->triangle_count + mesh->quad_count; face++) {
        const ag_patch patch = ag_patch_of(mesh, face, segments);
        (segments == 1 ? add_whole : add_grid)(&patch, out);
    }
    return (mesh->triangle_count + 2 * (uint64_t)mesh->quad_count) * (segments * segments - 1);
}

typedef struct bisection {
    ag_patch patch;
    const ag_gauge *gauge;
    float splits_per_pixel;
    uint64_t added, limit;
    ag_fine_mesh *out;
} bisection;

typedef struct node {
    ag_site site;
    ag_edge_end end;
    uint32_t vertex;
    float urge; /* Of the edge to the triangle's next node. */
} node;

static node node_at(const bisection *b, ag_site site, float detail) {
    const ag_weights weights = ag_patch_weights(&b->patch, site);
    node made = {.site = site, .end.detail = detail};
    ag_patch_blend(&b->patch, &weights, b->patch.mesh->positions, sizeof(ag_vec3), &made.end.position);
    if (b->out)
        made.vertex = ag_fine_mesh_add_vertex(b->out, &b->patch, site);
    return made;
}

/* `from`, with the urge of its edge to `to`. An edge whose middle is no site cannot be split. */
static node towards(const bisection *b, node from, const node *to) {
    const bool has_middle = (from.site.i + to->site.i) % 2 == 0 && (from.site.j + to->site.j) % 2 == 0;
    from.urge = has_middle ? ag_gauge_urge(b->gauge, b->splits_per_pixel, from.end, to->end) : 0.0f;
    return from;
}

/* Cuts across the longest edge that asks for it, which keeps triangles stout. Each cut halves an area on the
 * grid of sites, so the recursion is no deeper than 2 log2(steps). */
static void bisect(bisection *b, const node nodes[3]) {
    uint32_t longest = nodes[1].urge > nodes[0].urge ? 1 : 0;
    longest = nodes[2].urge > nodes[longest].urge ? 2 : longest;
    if (nodes[longest].urge == 0.0f || b->added > b->limit) {
        if (b->out)
            add_triangle(b->out, nodes[0].vertex, nodes[1].vertex, nodes[2].vertex);
        return;
    }
    const node from = nodes[longest];
    const node to = nodes[(longest + 1) % 3];
    const node apex = nodes[(longest + 2) % 3];
    const ag_site site = {(from.site.i + to.site.i) / 2, (from.site.j + to.site.j) / 2};
    const node middle = towards(b, node_at(b, site, ag_max(from.end.detail, to.end.detail)), &apex);
    b->added++;
    bisect(b, (const node[]){towards(b, from, &middle), middle, apex});
    bisect(b, (const node[]){towards(b, middle, &to), to, {apex.site, apex.end, apex.vertex, middle.urge}});
}

static void bisect_patch(bisection *b) {
    const uint32_t count = b->patch.corner_count;
    node nodes[4] = {0};
    float urges = 0.0f;
    for (uint32_t i = 0; i < count; i++)
        nodes[i] = node_at(b, ag_patch_corner_site(&b->patch, i), b->gauge->detail[b->patch.corners[i]]);
    for (uint32_t i = 0; i < count; i++) {
        nodes[i] = towards(b, nodes[i], &nodes[(i + 1) % count]);
        urges += nodes[i].urge;
    }
    if (count == 3) {
        bisect(b, nodes);
    } else if (urges > 0.0f) {
        bisect(b, (const node[]){nodes[0], nodes[1], towards(b, nodes[2], &nodes[0])});
        bisect(b, (const node[]){nodes[2], nodes[3], towards(b, nodes[0], &nodes[2])});
    } else if (b->out) {
        const uint32_t vertices[] = {nodes[0].vertex, nodes[1].vertex, nodes[2].vertex, nodes[3].vertex};
        ag_fine_mesh_add_face(b->out, vertices, count);
    }
}

uint64_t ag_subdivide_adaptively(const ag_mesh *mesh, const ag_gauge *gauge, float splits_per_pixel,
                                 uint64_t limit, ag_fine_mesh *out) {
    bisection b = {.gauge = gauge, .splits_per_pixel = splits_per_pixel, .limit = limit, .out = out};
    for (uint32_t face = 0; face < mesh->triangle_count + mesh->quad_count && b.added <= limit; face++) {
        b.patch = ag_patch_of(mesh, face, ADAPTIVE_STEPS);
        bisect_patch(&b);
    }
    return b.added;
}
