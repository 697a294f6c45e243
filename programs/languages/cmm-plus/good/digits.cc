// A do loop runs at least once, so 0 has one digit.
int digits(int n) {
  int count = 0;
  do {
    count++;
    n = n / 10;
  } while (n != 0);
  return count;
}

int main() {
  printInt(digits(0));
  printInt(digits(2024));
}
