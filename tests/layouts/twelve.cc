// A rule with twelve premises.
int last(int a, int b, int c, int d, int e, int f, int g, int h, int i, int j, int k, int l) { return l; }
int main() { return last(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12); }
