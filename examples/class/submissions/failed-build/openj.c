/* Handed in without its parser, so it does not compile. */
#include <stdio.h>

#include "parser.h"

int main(int argc, char **argv) {
    FILE *source = argc == 2 ? fopen(argv[1], "r") : NULL;
    return source ? run_program(parse_program(source)) : 2;
}
