/* An index in plain C that reads the nodes' attributes: the dot product of their features.
 *
 *   cc -O2 -shared -fPIC -I crates/plugin/include crates/plugin/examples/dot.c -o libdot.so
 */
#include <math.h>
#include <stddef.h>
#include <stdio.h>

#include "nodekin_plugin.h"

/* A nodekin from before version 1.1 of the ABI lends a graph that ends before `attributes`. */
static uint32_t prepare(const NodekinGraph *graph, const double *values, void **state, NodekinMessage *message) {
    (void)values, (void)state;
    if (graph->size > offsetof(NodekinGraph, attributes))
        return NODEKIN_OK;
    snprintf((char *)message->text, sizeof message->text, "this nodekin is too old to read attributes");
    return NODEKIN_REFUSED;
}

static double inner(const NodekinAttributes *a, uint64_t x, uint64_t y) {
    double sum = 0;
    for (uint64_t feature = 0; feature < a->dense_features; feature++) {
        double term = (double)a->dense[x * a->dense_features + feature] * a->dense[y * a->dense_features + feature];
        sum += isnan(term) ? 0 : term;
    }
    for (uint64_t i = a->offsets[x], j = a->offsets[y]; i < a->offsets[x + 1] && j < a->offsets[y + 1];) {
        if (a->indices[i] == a->indices[j])
            sum += (double)a->values[i++] * a->values[j++];
        else if (a->indices[i] < a->indices[j])
            i++;
        else
            j++;
    }
    return sum;
}

static uint32_t fill_row(const void *state, const NodekinGraph *graph, uint32_t node, NodekinRow *row,
                         NodekinMessage *message) {
    (void)state, (void)message;
    for (uint32_t other = 0; other < graph->nodes; other++) {
        row->nodes[other] = other;
        row->scores[other] = inner(graph->attributes, node, other);
    }
    row->count = graph->nodes;
    return NODEKIN_OK;
}

static const NodekinIndex dot_product = {
    .size = sizeof dot_product,
    .name = NODEKIN_TEXT("dot"),
    .summary = NODEKIN_TEXT("the dot product of the attributes"),
    .flags = NODEKIN_ATTRIBUTES | NODEKIN_WEIGHTS | NODEKIN_DIRECTIONS,
    .prepare = prepare,
    .row = fill_row,
};

static const NodekinIndex *const indices[] = {&dot_product};

const NodekinLibrary *nodekin_plugin(void) {
    static const NodekinLibrary library = {
        NODEKIN_MAJOR, NODEKIN_MINOR, sizeof library, NODEKIN_TEXT("1.0"), indices, 1,
    };
    return &library;
}
