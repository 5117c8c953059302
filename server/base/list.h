/* A circular list whose links sit inside its items. The list itself is one more link. */
#ifndef SERVER_BASE_LIST_H
#define SERVER_BASE_LIST_H

#include <stdbool.h>
#include <stddef.h>

typedef struct list_link {
    struct list_link *next, *previous;
} list_link;

/* The item that holds `pointer` as its `member`. */
#define CONTAINER_OF(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

/* The body may remove and free the item at `link`, but no other. */
#define FOR_EACH_LINK(link, list)                                                                  \
    for (list_link * (link) = (list)->next, *link##_after = (link)->next; (link) != (list);        \
         (link) = link##_after, link##_after = (link)->next)

static inline void list_init(list_link *list) {
    list->next = list->previous = list;
}

static inline bool list_is_empty(const list_link *list) {
    return list->next == list;
}

static inline void list_append(list_link *list, list_link *link) {
    *link = (list_link){list, list->previous};
    list->previous->next = link;
    list->previous = link;
}

/* Harmless if it was removed before. */
static inline void list_remove(list_link *link) {
    link->previous->next = link->next;
    link->next->previous = link->previous;
    list_init(link);
}

/* Moves all of `from` to the end of `to`. */
static inline void list_move_all(list_link *to, list_link *from) {
    if (!list_is_empty(from)) {
        from->next->previous = to->previous;
        to->previous->next = from->next;
        from->previous->next = to;
        to->previous = from->previous;
        list_init(from);
    }
}

#endif
