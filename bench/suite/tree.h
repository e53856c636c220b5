/* Complete binary trees, which are the object graphs of several programs. */
#ifndef QS_BENCH_SUITE_TREE_H
#define QS_BENCH_SUITE_TREE_H

#include "bench/suite/actors.h"
#include "bench/suite/random.h"

static inline int64_t tree_size(int depth)
{
    return ((int64_t)2 << depth) - 1;
}

/* Every value is 1, so a new tree's sum is its size. */
static inline node *build_tree(actor_context *context, int depth)
{
    node *root = new_node(context);
    root->value = 1;
    if (depth > 0) {
        root->left = build_tree(context, depth - 1);
        root->right = build_tree(context, depth - 1);
    }
    return root;
}

static inline int64_t sum_tree(const node *root)
{
    return root ? root->value + sum_tree(root->left) + sum_tree(root->right) : 0;
}

static inline node *random_leaf(node *root, uint64_t *seed)
{
    while (root->left)
        root = random_below(seed, 2) ? root->left : root->right;
    return root;
}

#endif
