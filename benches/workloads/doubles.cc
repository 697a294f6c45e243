// Counts the points of a grid that stay in the Mandelbrot set for 50 rounds.
bool stays(double a, double b) {
  double x = 0.0;
  double y = 0.0;
  int round = 0;
  while (round < 50 && x * x + y * y <= 4.0) {
    double next = x * x - y * y + a;
    y = 2.0 * x * y + b;
    x = next;
    round++;
  }
  return round == 50;
}

int main() {
  int n = readInt();
  int count = 0;
  int i = 0;
  while (i < n * n) {
    int row = i / n;
    if (stays(3.0 * row / n - 2.0, 2.0 * (i - row * n) / n - 1.0)) count++; else {}
    i++;
  }
  printInt(count);
}
