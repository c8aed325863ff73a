#include "integrators/guiding/records.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

bool ag_training_records_reserve(ag_training_records *records, size_t more) {
    const size_t needed = records->count + more;
    if (!ag_reserve(&records->items, &records->item_capacity, needed, sizeof *records->items) ||
        !ag_reserve(&records->credits, &records->credit_capacity, needed, sizeof *records->credits))
        return false;
    memset(records->credits + records->count, 0, more * sizeof *records->credits);
    return true;
}

void ag_training_records_free(ag_training_records *records) {
    free(records->items);
    free(records->credits);
}

void ag_training_records_propagate(ag_training_records *records) {
    for (size_t i = records->count; i-- > 1;) {
        const uint32_t parent = records->items[i].parent;
        records->credits[parent] += records->credits[i];
        records->items[parent].cost += records->items[i].cost;
    }
}
