// Functions may call each other in any order.
int main() { show(even(10)); show(even(7)); }

bool even(int n) { return n == 0 || odd(n - 1); }
bool odd(int n) { return n != 0 && even(n - 1); }
void show(bool b) { if (b) printInt(1); else printInt(0); }
