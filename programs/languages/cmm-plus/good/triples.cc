// The first right triangle with whole sides. The return leaves three loops.
int hypotenuse() {
  for (int c = 1;; c++)
    for (int b = 1; b < c; b++)
      for (int a = 1; a < b; a++)
        if (a * a + b * b == c * c) return c;
}

int main() { printInt(hypotenuse()); }
