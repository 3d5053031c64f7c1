// Calls pricing.ipl from C, through the header that `ipl build --emit=obj` writes.
#include <stdio.h>
#include <stdlib.h>

#include "pricing.h"

static void print_average(const char *fills) {
    double average = 0;
    char *error = NULL;
    if (pricing_averagePrice(fills, &average, &error) == PRICING_OK)
        printf("average %.3f\n", average);
    else
        printf("no average: %s\n", error);
    free(error);
}

int main(void) {
    char *ticker = NULL;
    double cost = 0;
    if (pricing_ticker("XLON", "ACME", &ticker, NULL) != PRICING_OK ||
        pricing_cost(pricing_Side_Buy, 19.99, 200, &cost, NULL) != PRICING_OK)
        return EXIT_FAILURE;
    printf("%s costs %.3f\n", ticker, cost);
    free(ticker);

    print_average("[{\"price\": 10, \"shares\": 100}, {\"price\": 10.5, \"shares\": 300}]");
    print_average("[]");
    return EXIT_SUCCESS;
}
