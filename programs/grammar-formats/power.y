/* Arithmetic with a conditional, for bison. */
%token NUM
%token IF "if" THEN "then" ELSE "else"
%left '-'
%precedence NEG
%right '^'
%%
line : exp                               { printf("%d\n", $1); }
     | "if" exp "then" line
     | "if" exp "then" line "else" line
     ;
exp  : NUM
     | exp '-' exp                       { $$ = $1 - $3; }
     | '-' exp %prec NEG                 { $$ = -$2; }
     | exp '^' exp                       { $$ = power($1, $3); }
     ;
