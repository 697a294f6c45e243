-- The operand of print needs parentheses.
main = print 1 + 2;
