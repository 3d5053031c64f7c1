// The runtime's functions for lists, sets and maps.
#ifndef IPL_RUNTIME_TABLES_COLLECTIONS_H
#define IPL_RUNTIME_TABLES_COLLECTIONS_H

// clang-format off
#define IPL_FUNCTIONS_FOR_COLLECTIONS(X) \
    X(list_count,               (LIST),                    INT,     IPL_PURE) \
    X(list_sum,                 (LIST),                    INT,     IPL_FAILS) \
    X(list_drop,                (INT, LIST),               LIST,    IPL_PURE) \
    X(list_nth,                 (INT, LIST),               ANY,     IPL_FAILS) \
    X(list_item,                (INT, LIST),               ANY,     IPL_FAILS) \
    X(list_require_same_length, (INT, LIST, LIST),         NOTHING, IPL_FAILS) \
    X(list_sort,                (TYPE, LIST, LIST),        LIST,    IPL_EXHAUSTS) \
    X(list_group,               (TYPE, LIST, LIST),        LIST,    IPL_EXHAUSTS) \
    X(series_length,            (INT, INT, INT),           INT,     IPL_FAILS) \
    X(set_of_list,              (TYPE, LIST),              SET,     IPL_EXHAUSTS) \
    X(set_insert,               (TYPE, SET, ANY, OWNERSHIP), SET, IPL_EXHAUSTS | IPL_SHARES) \
    X(set_remove,               (TYPE, SET, ANY, OWNERSHIP), SET, IPL_EXHAUSTS | IPL_SHARES) \
    X(set_contains,             (TYPE, ANY, SET),          BOOL,    IPL_EXHAUSTS) \
    X(set_is_subset,            (TYPE, SET, SET),          BOOL,    IPL_EXHAUSTS) \
    X(set_size,                 (SET),                     INT,     IPL_PURE) \
    X(set_end,                  (TYPE, SET, FLAG),         OPTION,  IPL_EXHAUSTS) \
    X(set_nth,                  (INT, SET, FLAG),          ANY,     IPL_FAILS) \
    X(set_union,                (TYPE, SET, SET, OWNERSHIP), SET, IPL_EXHAUSTS | IPL_SHARES) \
    X(set_intersection,         (TYPE, SET, SET),          SET,     IPL_EXHAUSTS | IPL_SHARES) \
    X(set_difference,           (TYPE, SET, SET, OWNERSHIP), SET, IPL_EXHAUSTS | IPL_SHARES) \
    X(map_of_list,              (TYPE, LIST, ANY),         MAP,     IPL_EXHAUSTS | IPL_SHARES) \
    X(map_insert,               (TYPE, MAP, ANY, ANY, OWNERSHIP), MAP, IPL_EXHAUSTS | IPL_SHARES) \
    X(map_remove,               (TYPE, MAP, ANY, OWNERSHIP), MAP, IPL_EXHAUSTS | IPL_SHARES) \
    X(map_of_entries,           (TYPE, LIST),              MAP,     IPL_EXHAUSTS) \
    X(map_contains,             (TYPE, ANY, MAP),          BOOL,    IPL_EXHAUSTS) \
    X(map_get,                  (TYPE, MAP, ANY),          ANY,     IPL_FAILS) \
    X(map_fallback,             (MAP),                     ANY,     IPL_FAILS) \
    X(total_map_get,            (TYPE, MAP, ANY),          ANY,     IPL_EXHAUSTS) \
    X(total_map_fallback,       (MAP),                     ANY,     IPL_PURE) \
    X(map_lookup,               (TYPE, MAP, ANY),          OPTION,  IPL_EXHAUSTS) \
    X(map_size,                 (MAP),                     INT,     IPL_PURE) \
    X(map_end,                  (MAP, FLAG),               OPTION,  IPL_EXHAUSTS) \
    X(map_nth,                  (INT, MAP, FLAG),          ANY,     IPL_FAILS) \
    X(map_tree,                 (MAP),                     SET,     IPL_SHARES) \
    X(tree_walk,                (SET, FLAG),               ADDRESS, IPL_EXHAUSTS | IPL_SHARES) \
    X(tree_next_leaf,           (ADDRESS),                 SET,     IPL_CHANGES) \
    X(tree_word_count,          (SET),                     INT,     IPL_PURE) \
    X(tree_word,                (SET, INT),                ANY,     IPL_PURE) \
    X(bitmap_key,               (INT, INT),                ANY,     IPL_PURE) \
    X(lowest_bit,               (INT),                     INT,     IPL_PURE) \
    X(highest_bit,              (INT),                     INT,     IPL_PURE)
// clang-format on

#endif
