// Functions and variables have separate name spaces, and no word of a proof is reserved.
int valid(int valid) { return valid + 1; }

int main() {
  int by = 1;
  int null = valid(by);
  int g1 = null * by;
  int S1, eps;
  S1 = eps = g1;
  printInt(S1);
}
