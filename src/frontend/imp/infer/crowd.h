// The *crowd* stands for all the objects that have met too many others in one set. A set that has
// it has no other object, so sets stay small however many classes there are.
//
// Each use of the crowd goes through a *proxy*, which all the uses of one name share. A proxy has a
// task for each run of classes in which the name means one thing, so the work is the sum of the
// declarations and the uses, however many classes inherit them.
//
// Assigning a field adds it to any member that lacks it. The first few such fields get a slot in
// each of those. Later ones go in the *annex*, a second object that a member gets when it first
// needs one. A member that has a slot for a field never uses its annex for that field.
#ifndef IPL_FRONTEND_IMP_INFER_CROWD_H
#define IPL_FRONTEND_IMP_INFER_CROWD_H

#include "frontend/imp/infer/world.h"

typedef enum {
    PROXY_CALL,
    PROXY_READ,
    PROXY_WRITE,
    PROXY_CAST,
} ProxyKind;

struct Proxy {
    ProxyKind kind;
    Name name;          // Of the field.
    Instance *instance; // Of a CALL: that of a stand-in for all the methods with the selector.
    Cell cell;          // Of any other: the values that are read, written or let through.
    bool is_placed;     // Of a WRITE: the members that lack the field have a place for it.
    struct IrFunction *accessors[2]; // Lowering sets them, by `is_borrowed`.
};

typedef VEC(Referent *) Referents;

struct Crowd {
    World *world;
    Referent referent;
    Layout layout;     // It is empty, and only marks the referent as one of objects.
    Class stand_in;    // The owner of the stand-in methods.
    Referents members; // Lowering puts them in the order of ids.
    // A segment tree over the numbers of the classes, in which a cell holds the members below it.
    Cell *census;
    Layout annex;
    VEC(Name) spread_fields; // Each member that lacks one is given a slot.
    size_t spread_counts[2]; // By whether some class holds the field.
    Map adopters;            // By the name of a field: the members that have a slot added for it.
    Map responders;          // These two hold runs: by selector,
    Map holders;             // and by the name of a field or a constant.
    Map stand_ins;           // By selector.
    Map proxies[PROXY_CAST + 1]; // By kind, and then by name or class. Calls have none.
    // Lowering sets the rest.
    Map constants; // Runs, by name.
    Map rosters;   // By their runs of classes, or by the crowd for that of its `bump` objects.
    Slot link;     // The first field of each member, if there is an annex. It starts as null.
    size_t annex_shape;
};

Crowd *imp_crowd_new(World *world);

// Puts the crowd in place of a set's objects, if it is among them or they are too many.
Types imp_gather(World *world, Types types);

// The keys of these runs are methods with bodies, and slots from imp_held_slot. Either may be NULL.
const Runs *imp_responders(Crowd *crowd, Name selector);
const Runs *imp_holders(Crowd *crowd, Name field);

// The members to which the field has been added from outside.
Referents *imp_adopters(Crowd *crowd, Name field);
void imp_note_added_slot(Crowd *crowd, const Layout *layout, Slot *slot);

// The method that a CALL runs for the crowd. It has no code, and its instances are proxies.
const Method *imp_stand_in(Crowd *crowd, const Node *call);
void imp_serve_stand_in(Crowd *crowd, Instance *instance);

Proxy *imp_field_proxy(Crowd *crowd, Name field, bool is_assigned);

// The members that inherit from the class, for the running task.
Types imp_read_heirs(Crowd *crowd, const Class *class);

// Runs a task that has a proxy.
void imp_infer_for_proxy(World *world, const Task *task);

#endif
