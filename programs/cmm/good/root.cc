// Newton's method for a square root.
double distance(double a, double b) {
  if (a >= b) return a - b; else return b - a;
}

int main() {
  double x = readDouble();
  double guess = x;
  while (distance(guess * guess, x) > 1.0e-9) guess = (guess + x / guess) / 2;
  printDouble(guess);
}
