-- By name, a function can be a control structure. By value this would never end.
unless c a b = if c then b else a;
forever = forever;

main = print (unless (2 < 1) 7 forever);
