#include "base/names.h"

#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_COMPARED_LENGTH = 63, MAX_SHOWN_LENGTH = 80 };

size_t ag_name_index(const char *name, const char *const *names, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (names[i] && strcmp(name, names[i]) == 0)
            return i;
    return AG_NOT_FOUND;
}

static bool same_letter(char a, char b) {
    return a == b || ((a ^ b) == 0x20 && (a | 0x20) >= 'a' && (a | 0x20) <= 'z');
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours (optimal string alignment); case is free. */
static size_t typing_errors(const char *a, const char *b) {
    const size_t a_length = strlen(a), b_length = strlen(b);
    if (a_length > MAX_COMPARED_LENGTH || b_length > MAX_COMPARED_LENGTH)
        return SIZE_MAX;
    uint8_t errors[MAX_COMPARED_LENGTH + 1][MAX_COMPARED_LENGTH + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0)
                best = smaller(smaller(errors[i - 1][j], errors[i][j - 1]) + 1,
                               errors[i - 1][j - 1] + (same_letter(a[i - 1], b[j - 1]) ? 0U : 1U));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1]))
                best = smaller(best, errors[i - 2][j - 2] + 1U);
            errors[i][j] = (uint8_t)best;
        }
    }
    return errors[a_length][b_length];
}

const char *ag_nearest_name(const char *name, const char *const *names, size_t count) {
    const char *nearest = NULL;
    size_t too_many = smaller((strlen(name) + 1) / 3, 3) + 1;
    for (size_t i = 0; i < count; i++) {
        const size_t errors = names[i] ? typing_errors(name, names[i]) : SIZE_MAX;
        if (errors < too_many) {
            too_many = errors;
            nearest = names[i];
        }
    }
    return nearest;
}

ag_hint ag_name_hint(const char *name, const char *const *names, size_t count) {
    enum { ROOM_FOR_ONE_MORE = MAX_SHOWN_LENGTH + 40 };
    ag_hint hint = {"there are none"};
    const char *nearest = ag_nearest_name(name, names, count);
    if (nearest) {
        snprintf(hint.text, sizeof hint.text, "did you mean \"%s\"?", nearest);
        return hint;
    }
    for (size_t i = 0, length = 0; i < count; i++) {
        const size_t room = sizeof hint.text - length;
        if (room < ROOM_FOR_ONE_MORE) {
            snprintf(hint.text + length, room, " and %zu more", count - i);
            break;
        }
        if (names[i])
            length += (size_t)snprintf(hint.text + length, room, "%s\"%.*s\"",
                                       length ? ", " : "the choices are ", MAX_SHOWN_LENGTH, names[i]);
    }
    return hint;
}

/* FNV-1a, with the high half folded in because the slot comes from the low bits. */
static size_t hash_of(const char *name) {
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    while (*name)
        hash = (hash ^ ag_take_accented(&name)) * UINT64_C(0x100000001B3);
    return (size_t)(hash ^ hash >> 32);
}

/* There are twice as many slots as the capacity. A slot holds an entry's index + 1, or 0 if it is free. */
static uint32_t *slot_of(const ag_name_map *map, const char *name) {
    const size_t mask = 2 * map->capacity - 1;
    size_t slot = hash_of(name) & mask;
    while (map->slots[slot] != 0 && !ag_equal_names(map->names[map->slots[slot] - 1], name))
        slot = (slot + 1) & mask;
    return &map->slots[slot];
}

static bool grow(ag_name_map *map) {
    const size_t capacity = map->capacity ? 2 * map->capacity : 16;
    size_t names_capacity = map->capacity, values_capacity = map->capacity;
    if (capacity >= UINT32_MAX ||
        !ag_reserve((void *)&map->names, &names_capacity, capacity, sizeof *map->names) ||
        !ag_reserve(&map->values, &values_capacity, capacity, sizeof *map->values))
        return false;
    uint32_t *slots = calloc(2 * capacity, sizeof *slots);
    if (!slots)
        return false;
    free(map->slots);
    map->slots = slots;
    map->capacity = capacity;
    for (size_t i = 0; i < map->count; i++)
        *slot_of(map, map->names[i]) = (uint32_t)i + 1;
    return true;
}

bool ag_name_map_put(ag_name_map *map, const char *name, size_t value) {
    if (map->count == map->capacity && !grow(map))
        return false;
    uint32_t *slot = slot_of(map, name);
    if (*slot == 0) {
        map->names[map->count] = ag_arena_string(&map->arena, name, strlen(name));
        if (!map->names[map->count])
            return false;
        *slot = (uint32_t)++map->count;
    }
    map->values[*slot - 1] = value;
    return true;
}

size_t ag_name_map_get(const ag_name_map *map, const char *name) {
    const uint32_t slot = map->count > 0 ? *slot_of(map, name) : 0;
    return slot != 0 ? map->values[slot - 1] : AG_NOT_FOUND;
}

void ag_name_map_free(ag_name_map *map) {
    free((void *)map->names);
    free(map->values);
    free(map->slots);
    ag_arena_free(&map->arena);
    *map = (ag_name_map){0};
}
