-- An error counts only when it is reached, and this one never is.
always x y = x;

main = print (always 1 nowhere);
