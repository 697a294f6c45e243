// A long conclusion over two tiny premises.
int a_function_whose_name_is_much_longer_than_anything_that_stands_above_it_in_the_tree(int a, int b) { return a; }
int main() { return a_function_whose_name_is_much_longer_than_anything_that_stands_above_it_in_the_tree(1, 2); }
