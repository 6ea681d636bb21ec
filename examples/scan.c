/* Scans a graph, and prints each node with its score and its PageRank. From the top of a clone:
 *
 *   go build -buildmode=c-shared -o lib/liblinkwinnow.so ./cmd/liblinkwinnow
 *   cc examples/scan.c -I cmd/liblinkwinnow -L lib -llinkwinnow -Wl,-rpath,lib -o lib/scan
 *   lib/scan examples/links.tsv examples/labels.csv
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "linkwinnow.h"

static void require(bool succeeded, const lw_call *call) {
  fputs(call->warnings, stderr);
  if (succeeded) return;
  fprintf(stderr, "%s\n", call->status == LW_OK ? "out of memory" : call->error);
  exit(1);
}

int main(int argc, char **argv) {
  if (argc != 3) return fputs("usage: scan GRAPH LABELS\n", stderr), 2;
  lw_call *call = lw_call_new();
  lw_graph *graph = lw_graph_from_file(call, argv[1], NULL);
  require(graph, call);
  lw_result *scan = lw_scan(call, graph, (const char *[]){"--labels", argv[2], NULL});
  require(scan, call);
  lw_result *rank = lw_rank(call, graph, NULL);
  require(rank, call);

  double *scores = calloc(scan->rows, sizeof(double)), *ranks = calloc(rank->rows, sizeof(double));
  require(scores && lw_read_numbers(call, scan, "score", scores), call);
  require(ranks && lw_read_numbers(call, rank, "score", ranks), call);
  char *names = lw_read_text(call, scan, "node", NULL), *name = names;
  require(names, call);
  for (size_t row = 0; row < scan->rows; row++, name += strlen(name) + 1)
    printf("%s\t%.17g\t%.17g\n", name, scores[row], ranks[row]);

  free(scores), free(ranks), lw_text_free(names);
  lw_result_free(scan), lw_result_free(rank), lw_graph_free(graph), lw_call_free(call);
}
