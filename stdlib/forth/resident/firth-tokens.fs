\ In the original Firth's threads, a token that is laid down is a call.

private
: token? ( x -- flag )
  >r latest @ begin dup while dup header>xt r@ <> while >link @ repeat then r> drop ;
: , ( x -- ) defining @ if dup token? if ~compile, exit then then , ;
