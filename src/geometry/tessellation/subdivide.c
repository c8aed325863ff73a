#include "geometry/tessellation/subdivide.h"

#include <stdlib.h>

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

typedef struct node {
    ag_site site;
    ag_edge_end end;
    uint32_t vertex;
} node;

/* An edge is cut all the way down when it is made, and the triangles on its two sides share the result. */
typedef struct edge {
    float priority; /* 0 if it stays whole. */
    uint32_t cut;   /* Otherwise, an index into the bisection's cuts. */
    bool backwards; /* It is being followed against the direction in which it was cut. */
} edge;

typedef struct cut {
    node middle;
    edge halves[2];
} cut;

typedef struct triangle {
    const node *nodes[3];
    edge edges[3]; /* From each node to the next. */
} triangle;

typedef struct bisection {
    ag_patch patch;
    const ag_edge_metric *metric;
    float splits_per_pixel;
    uint64_t added, limit;
    cut *cuts; /* A stack: those of the edges of the triangles that are not finished. */
    size_t cut_count, cut_capacity;
    bool out_of_memory;
    ag_fine_mesh *out;
} bisection;

typedef enum edge_kind { ON_BORDER = 1, INSIDE = 2 } edge_kind; /* How many of a patch's triangles it has. */

static node node_at(const bisection *b, ag_site site, float detail) {
    const ag_weights weights = ag_patch_weights(&b->patch, site);
    node made = {.site = site, .end.detail = detail};
    ag_patch_blend(&b->patch, &weights, b->patch.mesh->positions, sizeof(ag_vec3), &made.end.position);
    if (b->out)
        made.vertex = ag_fine_mesh_add_vertex(b->out, &b->patch, site);
    return made;
}

static bool has_given_up(const bisection *b) {
    return b->added > b->limit || b->out_of_memory;
}

/* An edge whose middle is no site cannot be cut. */
static edge make_edge(bisection *b, const node *from, const node *to, edge_kind kind) {
    const ag_site sum = {from->site.i + to->site.i, from->site.j + to->site.j};
    if (sum.i % 2 != 0 || sum.j % 2 != 0 || has_given_up(b))
        return (edge){0};
    const edge made = {.priority = ag_split_priority(b->metric, b->splits_per_pixel, from->end, to->end),
                       .cut = (uint32_t)b->cut_count};
    if (made.priority == 0.0f)
        return made;
    b->out_of_memory = !ag_reserve(&b->cuts, &b->cut_capacity, b->cut_count + 1, sizeof *b->cuts);
    if (b->out_of_memory)
        return (edge){0};
    b->cut_count++;
    b->added += kind;
    const node middle = node_at(b, (ag_site){sum.i / 2, sum.j / 2}, ag_max(from->end.detail, to->end.detail));
    const edge first = make_edge(b, from, &middle, kind);
    const edge second = make_edge(b, &middle, to, kind);
    b->cuts[made.cut] = (cut){middle, {first, second}};
    return made;
}

static edge reversed(edge e) {
    e.backwards = !e.backwards;
    return e;
}

/* Half 0 is the one that is met first. */
static edge half_of(const bisection *b, edge whole, uint32_t half) {
    const edge *halves = b->cuts[whole.cut].halves;
    return whole.backwards ? reversed(halves[1 - half]) : halves[half];
}

/* Cuts across the longest edge that asks for it, which keeps triangles stout. Each cut halves an area on the
 * grid of sites, so the recursion is no deeper than 2 log2(steps). */
static void bisect(bisection *b, const triangle *t) {
    uint32_t longest = t->edges[1].priority > t->edges[0].priority ? 1 : 0;
    longest = t->edges[2].priority > t->edges[longest].priority ? 2 : longest;
    const edge base = t->edges[longest];
    if (base.priority == 0.0f || has_given_up(b)) {
        if (b->out)
            add_triangle(b->out, t->nodes[0]->vertex, t->nodes[1]->vertex, t->nodes[2]->vertex);
        return;
    }
    const uint32_t next = (longest + 1) % 3, apex = (longest + 2) % 3;
    const size_t outer_cuts = b->cut_count;
    const node middle = b->cuts[base.cut].middle;
    const edge across = make_edge(b, &middle, t->nodes[apex], INSIDE);
    bisect(b, &(triangle){{t->nodes[longest], &middle, t->nodes[apex]},
                          {half_of(b, base, 0), across, t->edges[apex]}});
    bisect(b, &(triangle){{&middle, t->nodes[next], t->nodes[apex]},
                          {half_of(b, base, 1), t->edges[next], reversed(across)}});
    b->cut_count = outer_cuts;
}

static void bisect_patch(bisection *b) {
    const uint32_t count = b->patch.corner_count;
    node nodes[4] = {0};
    edge edges[4] = {0};
    b->cut_count = 0;
    for (uint32_t i = 0; i < count; i++)
        nodes[i] = node_at(b, ag_patch_corner_site(&b->patch, i), b->metric->detail[b->patch.corners[i]]);
    for (uint32_t i = 0; i < count; i++)
        edges[i] = make_edge(b, &nodes[i], &nodes[(i + 1) % count], ON_BORDER);
    if (count == 3) {
        bisect(b, &(triangle){{&nodes[0], &nodes[1], &nodes[2]}, {edges[0], edges[1], edges[2]}});
    } else if (b->cut_count > 0) {
        const edge diagonal = make_edge(b, &nodes[2], &nodes[0], INSIDE);
        bisect(b, &(triangle){{&nodes[0], &nodes[1], &nodes[2]}, {edges[0], edges[1], diagonal}});
        bisect(b, &(triangle){{&nodes[2], &nodes[3], &nodes[0]}, {edges[2], edges[3], reversed(diagonal)}});
    } else if (b->out) {
        const uint32_t vertices[] = {nodes[0].vertex, nodes[1].vertex, nodes[2].vertex, nodes[3].vertex};
        ag_fine_mesh_add_face(b->out, vertices, count);
    }
}

uint64_t ag_subdivide_adaptively(const ag_mesh *mesh, const ag_edge_metric *metric, float splits_per_pixel,
                                 uint64_t limit, ag_fine_mesh *out) {
    bisection b = {.metric = metric, .splits_per_pixel = splits_per_pixel, .limit = limit, .out = out};
    for (uint32_t face = 0; face < mesh->triangle_count + mesh->quad_count && !has_given_up(&b); face++) {
        b.patch = ag_patch_of(mesh, face, ADAPTIVE_STEPS);
        bisect_patch(&b);
    }
    free(b.cuts);
    if (out && b.out_of_memory)
        out->out_of_memory = true;
    return b.out_of_memory ? AG_SUBDIVISION_OUT_OF_MEMORY : b.added;
}
