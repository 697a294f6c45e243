// Text that means something to TeX, Typst or HTML. </script><!-- 𝔘
int main() {
  string a_b__c = "\\end{document} $x^2$ %#&~_ {[ ]} -- `` '' !` <<|>>";
  string d = "</script><img src=x onerror=\"document.title='run'\"> &amp;";
  printString(a_b__c + d + "#panic() *b* @r // /* é ß λ ⊢ 漢 𝔘   end");
}
