/*
 * The C interface of linkwinnow. In a clone, build the library with
 *
 *     go build -buildmode=c-shared -o lib/liblinkwinnow.so ./cmd/liblinkwinnow
 *
 * and include this header, not the one that the go command writes beside the library.
 * examples/scan.c is a whole program.
 *
 * Errors. A function that can fail takes an lw_call first. If it fails, it returns NULL or
 * false, and leaves the cause in the call. The library never prints.
 *
 * Options are the words of a command line, in an array that ends with NULL, or just NULL:
 * {"--labels", "labels.csv", "--seed", "1", NULL}. docs/command.md lists them for each verb.
 *
 * Memory. The library copies what you pass, and keeps no pointer of yours. Only the library
 * makes calls, graphs and results. Read their fields, change none, and free each once, in any
 * order. Freeing NULL does nothing. All text is UTF-8.
 *
 * Threads. Several threads may use one graph or result at once, each with a call of its own.
 * The library holds the Go runtime, so it cannot be unloaded, and does not work in the child
 * of a fork.
 */
#ifndef LINKWINNOW_H
#define LINKWINNOW_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Calls */

typedef enum lw_status {
  LW_OK,
  LW_BAD_INPUT,   /* the graph, a table or a file cannot be used */
  LW_BAD_USAGE,   /* an option or an argument is wrong */
  LW_SYSTEM,      /* the system refused, for the reason in system_error */
  LW_NO_MEMORY,   /* the work would not fit in the free memory */
  LW_CANCELLED,
  LW_INTERNAL     /* a fault of the library; the error has a stack trace to report */
} lw_status;

/* A call serves one function at a time. Its fields tell how the latest one ended. */
typedef struct lw_call {
  lw_status status;
  int system_error;     /* a value of errno, or 0 */
  const char *error;    /* a sentence, or "" */
  const char *warnings; /* a line each, or ""; not converging is a warning */
  uintptr_t handle;
} lw_call;

lw_call *lw_call_new(void);
void lw_call_free(lw_call *call);

/* Makes bytes stand for a file, so that the options of later functions on this call can give
 * labels, features or scores by that name without a file on disk. */
bool lw_attach(lw_call *call, const char *name, const void *bytes, size_t size);

/* These two may be called from another thread while a function runs.
 * lw_cancel makes that function, and all later ones on this call, fail within about a second.
 * lw_progress writes the stage of the work into a buffer of the given size, and returns the
 * share of that stage that is done, from 0 to 1, or -1 if that is unknown. */
void lw_cancel(lw_call *call);
double lw_progress(lw_call *call, char *stage, size_t size);

/* Graphs. Their options are the command's for reading, such as --undirected and --fold. */

typedef struct lw_graph {
  uint64_t nodes, arcs;
  bool numeric;       /* whether every name is a whole number of 0 or more */
  const char *digest; /* how it was read, for people */
  uintptr_t handle;
} lw_graph;

/* Reads any graph that the command reads. */
lw_graph *lw_graph_from_file(lw_call *call, const char *path, const char *const *options);

/* Link i leads from node from[i] to node to[i], and the nodes are numbered from 0. The weights
 * may be NULL, for 1 each. So may the names, one a node, and the nodes then go by their numbers. */
lw_graph *lw_graph_from_arrays(lw_call *call, size_t nodes, const char *const *names, size_t links,
                               const uint32_t *from, const uint32_t *to, const double *weights,
                               const char *const *options);

void lw_graph_free(lw_graph *graph);

/* Verbs. Each gives the table, the summary and the digest of the command's verb. */

typedef enum lw_type { LW_REAL, LW_INTEGER, LW_TEXT } lw_type;

typedef struct lw_column {
  const char *name;
  lw_type type;
} lw_column;

typedef struct lw_result {
  size_t rows, columns;
  const lw_column *column; /* an array of that many columns */
  const char *summary;     /* JSON, as --summary writes it */
  const char *digest;      /* a short account for people */
  uintptr_t handle;
} lw_result;

lw_result *lw_rank(lw_call *call, const lw_graph *graph, const char *const *options);
lw_result *lw_farms(lw_call *call, const lw_graph *graph, const char *const *options);
lw_result *lw_mrf(lw_call *call, const lw_graph *graph, const char *const *options);
lw_result *lw_scan(lw_call *call, const lw_graph *graph, const char *const *options);
lw_result *lw_remove(lw_call *call, const lw_graph *graph, const char *const *options);

/* These take the result of lw_scan. lw_signals gives the table of scan --signals. lw_explain
 * gives the digest of the verb explain, and a row for each signal's part in the node's score.
 * lw_report writes the page of scan --report. */
lw_result *lw_signals(lw_call *call, const lw_result *scan);
lw_result *lw_explain(lw_call *call, const lw_result *scan, const char *node);
bool lw_report(lw_call *call, const lw_result *scan, const char *path);

void lw_result_free(lw_result *result);

/* Columns, by their names */

/* Copies a column of LW_REAL or LW_INTEGER into an array of one number a row. NaN is a gap. */
bool lw_read_numbers(lw_call *call, const lw_result *result, const char *column, double *values);

/* Copies the numbers of the nodes that a column names into an array of one number a row. */
bool lw_read_nodes(lw_call *call, const lw_result *result, const char *column, uint32_t *nodes);

/* Returns a column of LW_TEXT as one string a row. Each ends with a zero byte, and the next
 * follows it. The size of them all goes to *size, unless that is NULL. Free it with lw_text_free. */
char *lw_read_text(lw_call *call, const lw_result *result, const char *column, size_t *size);
void lw_text_free(char *text);

#ifdef __cplusplus
}
#endif

#endif
