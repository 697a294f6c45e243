// Each operator takes its own types.
void f() {}
int main() {
  1 + true;
  true < false;
  1 == true;
  f() == f();
  1 && true;
}
