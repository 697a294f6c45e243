// ! binds more tightly than ==, so here it is applied to an int.
int main() {
  int n = 1;
  if (!n == 0) printInt(n);
}
