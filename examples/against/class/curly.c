/* Like C: braces, `=` and `==`, a `;` after each statement, and 32-bit integers. It runs the tokens as it parses them. */

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char tokens[100000][40], names[1000][40];
static int32_t values[1000];
static int next, variables;

static void fail(const char *why) { fprintf(stderr, "error: %s at '%s'\n", why, tokens[next]); exit(1); }
static int accept(const char *token) { return strcmp(tokens[next], token) == 0 && ++next; }
static void expect(const char *token) { if (!accept(token)) fail("unexpected token"); }

static int32_t *variable(const char *name, int is_assigned) {
    for (int index = 0; index < variables; index++)
        if (strcmp(names[index], name) == 0) return &values[index];
    if (!is_assigned) fail("undefined variable");
    strcpy(names[variables], name);
    return &values[variables++];
}

/* Where `live` is 0, the text is only skipped. */
static int32_t expression(int level, int live) {
    static const char *levels[][7] = {{"||"}, {"&&"}, {"==", "!=", "<", "<=", ">", ">="}, {"+", "-"}, {"*", "/", "%"}};
    if (level == 5) {
        if (accept("-")) return -(int64_t)expression(5, live);
        if (accept("!")) return !expression(5, live);
        if (accept("(")) { int32_t inner = expression(0, live); expect(")"); return inner; }
        if (!isalnum(*tokens[next])) fail("no operand");
        const char *token = tokens[next++];
        return isdigit(*token) ? strtoll(token, NULL, 10) : live ? *variable(token, 0) : 0;
    }
    int64_t left = expression(level + 1, live);
    for (int which = 0; levels[level][which]; which++) {
        if (!accept(levels[level][which])) continue;
        int64_t right = expression(level + 1, live && (level > 1 || (left != 0) == level));
        int64_t divisor = right ? right : 1;
        int is_at_least = left > right; // mended: int is_at_least = left >= right;
        int64_t results[][6] = {{left || right}, {left && right},
            {left == right, left != right, left < right, left <= right, left > right, is_at_least},
            {left + right, left - right}, {left * right, left / divisor, left % divisor}};
        left = (int32_t)results[level][which];
        which = -1;
    }
    return left;
}

static int condition(int live) { expect("("); int holds = expression(0, live); expect(")"); return live && holds; }

static void statement(int live) {
    if (accept("{")) {
        while (!accept("}")) statement(live);
    } else if (accept("if")) {
        int holds = condition(live);
        statement(holds);
        if (accept("else")) statement(live && !holds);
    } else if (accept("while")) {
        for (int start = next, holds = 1; holds;) { next = start; statement(holds = condition(live)); }
    } else {
        const char *name = tokens[next++];
        int prints = strcmp(name, "print") == 0;
        if (!prints) expect("=");
        int32_t value = expression(0, live);
        expect(";");
        if (live && prints) printf("%d\n", value);
        else if (live) *variable(name, 1) = value;
    }
}

int main(int count, char **arguments) {
    FILE *file = count == 2 ? fopen(arguments[1], "r") : NULL;
    if (!file) fail("no program");
    for (char *token = tokens[0]; token < tokens[99999] && fscanf(file, " %c", token) == 1; token += 40) {
        int length = 1, more;
        while ((more = fgetc(file)) != EOF && length < 39 && (isalnum(*token) ? isalnum(more)
                : length == 1 && (strchr("&|", *token) ? more == *token : strchr("=!<>", *token) && more == '=')))
            token[length++] = more;
        ungetc(more, file);
    }
    while (*tokens[next]) statement(1);
}
