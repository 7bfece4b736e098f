/* A warning or an error: its words, and what a program needs to translate or rank it. */
#pragma once

#include "base/words/phrases.h"

/* What could be wrong if a warning is not heeded. The ledger keeps these numbers. */
typedef enum {
    STAKE_UNKNOWN,        /* on so many hectares, or 0 */
    STAKE_NOTHING,        /* no figure of emissions */
    STAKE_TONNES,         /* of CO2e in a year */
    STAKE_LAND,           /* the flux of so many hectares */
    STAKE_CHANGE,         /* the flux of so many of the hectares that change category */
    STAKE_SOURCE,         /* all the flux of the source that has this Item */
    STAKE_SECTOR,         /* all the flux of this sector */
    STAKE_DEFAULT_FOREST, /* all the flux of forest that grows by the IPCC's defaults */
    STAKE_CONVERTED,      /* the flux of so many hectares of the land that counts as converted in the last year */
    STAKE_KIND_COUNT
} StakeKind;

typedef struct {
    StakeKind kind;
    double amount;
} Stake;

#define UNKNOWN_STAKE ((Stake){STAKE_UNKNOWN, 0})
#define UNKNOWN_ON_HA(area_ha) ((Stake){STAKE_UNKNOWN, area_ha})
#define NO_STAKE ((Stake){STAKE_NOTHING, 0})
#define TONNES_A_YEAR(t_co2e) ((Stake){STAKE_TONNES, t_co2e})
#define LAND_HA(area_ha) ((Stake){STAKE_LAND, area_ha})
#define ALL_THE_LAND LAND_HA(G_MAXFLOAT)
#define CHANGED_HA(area_ha) ((Stake){STAKE_CHANGE, area_ha})
#define CONVERTED_HA(area_ha) ((Stake){STAKE_CONVERTED, area_ha})
#define ALL_THE_CHANGE CHANGED_HA(G_MAXFLOAT)
#define WHOLE_SOURCE(item) ((Stake){STAKE_SOURCE, item})
#define WHOLE_SECTOR(sector) ((Stake){STAKE_SECTOR, sector})
#define DEFAULT_FOREST ((Stake){STAKE_DEFAULT_FOREST, 0})

typedef struct {
    const char *id;   /* names the kind of message; it stays when the wording changes */
    const char *text; /* a phrase */
    Texts arguments;  /* as the text has them, in its order */
    Stake stake;      /* of a warning */
} Message;

typedef VECTOR(Message) Messages;

/* Each of the format's conversions is an argument. The result is one line of UTF-8, whatever they held. */
Message message_make(Arena *arena, Stake stake, const char *id, const char *format, ...) G_GNUC_PRINTF(4, 5);
Message message_make_from(Arena *arena, Stake stake, const char *id, const char *format, va_list values)
    G_GNUC_PRINTF(4, 0);
Message message_copy(Arena *arena, const Message *message);
/* The same, with one piece of text in place of another. */
Message message_replace(Arena *arena, const Message *message, const char *old_text, const char *new_text);
/* The same, with a sentence after it. */
Message message_with_cure(Arena *arena, const Message *message, const char *cure);
bool messages_have(const Messages *messages, const Message *message);
