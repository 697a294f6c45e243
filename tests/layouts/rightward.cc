// A tree that grows to the right, with wide leaves.
int main() {
  int a_variable_with_a_long_name = 1;
  return a_variable_with_a_long_name + (a_variable_with_a_long_name * (a_variable_with_a_long_name
    - (a_variable_with_a_long_name + (a_variable_with_a_long_name * a_variable_with_a_long_name))));
}
