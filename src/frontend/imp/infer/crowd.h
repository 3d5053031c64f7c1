// The *crowd* stands for all the objects that have met too many others in one set. A set that has
// it has no other object, so sets stay small however many classes there are.
//
// Each use of the crowd goes through a *proxy*, which all the uses of one name share. Only the
// proxy visits the members, so the work is the sum of the classes and the uses, and not their
// product.
#ifndef IPL_FRONTEND_IMP_INFER_CROWD_H
#define IPL_FRONTEND_IMP_INFER_CROWD_H

#include "frontend/imp/infer/world.h"

// The members that have something in common: a method, a field or an ancestor.
typedef struct {
    VEC(Referent *) members;
    VEC(Proxy *) proxies;    // Each has a task for every member.
    struct IrFunction *test; // Lowering sets it.
} Roster;

typedef enum {
    PROXY_CALL,
    PROXY_READ,
    PROXY_WRITE,
    PROXY_CAST,
} ProxyKind;

struct Proxy {
    ProxyKind kind;
    Name name;          // Of the field, or the selector.
    Instance *instance; // Of a CALL: that of a stand-in for all the methods with the selector.
    Cell cell;          // Of any other: the values that are read, written or let through.
    struct IrFunction *accessors[2]; // Lowering sets them, by `is_borrowed`.
};

struct Crowd {
    World *world;
    Referent referent;
    Layout layout;  // It is empty, and only marks the referent as one of objects.
    Class stand_in; // The owner of the stand-in methods.
    Cell joins;     // It wakes its readers at each new member.
    Roster everyone;
    Roster bumps;
    Map responders;              // These four hold rosters: by selector,
    Map holders;                 // by the name of a field or a constant,
    Map constants;               // by that of a constant,
    Map heirs;                   // and by class.
    Map stand_ins;               // By selector.
    Map proxies[PROXY_CAST + 1]; // By kind, and then by name or class. Calls have none.
};

Crowd *imp_crowd_new(World *world);

// Puts the crowd in place of a set's objects, if it is among them or they are too many.
Types imp_gather(World *world, Types types);

// Finds or makes a roster in one of the crowd's maps.
Roster *imp_roster(Crowd *crowd, Map *rosters, const void *key);

// For a field that has been added to a class from outside.
void imp_note_new_slot(World *world, const Layout *layout, Name name);

// The method that a CALL runs for the crowd. It has no code, and its instances are proxies.
const Method *imp_stand_in(Crowd *crowd, const Node *call);
void imp_serve_stand_in(Crowd *crowd, Instance *instance);

Proxy *imp_field_proxy(Crowd *crowd, Name field, bool is_assigned);

// The members that inherit from the class, for the running task.
Types imp_read_heirs(Crowd *crowd, const Class *class);

// Runs a task that has a proxy.
void imp_infer_for_proxy(World *world, const Task *task);

#endif
