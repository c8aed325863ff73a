/* Finding the few of very many boxes that may meet one of a handful, in one pass. A tree over them all would
 * take several. */
#ifndef AG_GEOMETRY_CONTACTS_SIEVE_H
#define AG_GEOMETRY_CONTACTS_SIEVE_H

#include "geometry/contacts/box_tree.h"

/* Makes *out a tree of those items of `all` that meet one of `few`, and of some that come near. The caller
 * frees its items. Returns false, and no items, if that would spare little or memory runs out. */
bool ag_sieve_items(const ag_box_tree *all, const ag_box_tree *few, ag_box_tree *out);

#endif
