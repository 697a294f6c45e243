int main() {
  int n = readInt();
  int longest = 0;
  while (n > 0) {
    int m = n;
    int steps = 0;
    while (m != 1) {
      if (m / 2 * 2 == m) { m = m / 2; } else { m = 3 * m + 1; }
      steps++;
    }
    if (steps > longest) { longest = steps; } else {}
    n--;
  }
  printInt(longest);
}
