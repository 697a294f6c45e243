// The variable of a loop hides an outer one, and is gone after the loop.
int main() {
  int i = 100;
  for (int i = 0; i < 2; i++) printInt(i);
  for (double i = 0.5; i < 2; i++) printDouble(i);
  printInt(i);
}
