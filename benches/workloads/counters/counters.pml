/* The same model as counters.while. The verifier prints x at each end that it reaches. */
int x;

proctype side() {
  int i = 0;
  int t;
  do
  :: i < 5 -> t = x; x = t + 1; t = 0; i = i + 1
  :: else -> break
  od
}

init {
  atomic { run side(); run side(); run side() }
  _nr_pr == 1;
  c_code { printf("x = %d\n", now.x); }
}
