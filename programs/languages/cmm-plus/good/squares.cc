// The first five squares.
int main() {
  for (int i = 1; i <= 5; i++) printInt(i * i);
}
