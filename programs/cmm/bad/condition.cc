// If and While: a condition is a bool.
int main() {
  int n = 3;
  while (n) n--;
  if (n = 0) {} else {}
}
