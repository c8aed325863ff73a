/* Moving one face or shape along its normal. A face gets vertices of its own, so its neighbours stay. */
#ifndef AG_GEOMETRY_CONTACTS_MOVE_H
#define AG_GEOMETRY_CONTACTS_MOVE_H

#include "geometry/tables.h"

/* For this many primitives. False when memory runs out. */
bool ag_make_room_to_move(ag_geometry *geometry, uint32_t count);

/* `shift` is towards the front, in its own space. An emitter of two faces must move with only one of them. */
void ag_move_primitive(ag_geometry *geometry, uint32_t primitive, float shift, bool with_emitter);

#endif
