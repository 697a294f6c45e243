// A return ends a do loop, in its first round or in a later one.
int nextEven() {
  do {
    int n = readInt();
    if (n % 2 == 0) return n;
  } while (true);
}

int main() {
  printInt(nextEven());
  printInt(nextEven());
}
