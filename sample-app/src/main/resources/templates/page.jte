@import io.github.rowsieve.sample.web.ui.*
@param Page page
<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>${page.title()} · RowSieve sample</title>
  <link rel="stylesheet" href="/style.css">
</head>
<body class="${page.visitor() == null ? "anonymous" : "signed-in"}">
<nav>
  <a class="brand" href="/">RowSieve <span>sample</span></a>
  @if(page.visitor() != null)
    <h2>Trade</h2>
    @for(Cell item : page.trade())@template.cell(item)@endfor
    @if(page.visitor().isAdministrator())
      <h2>Administration</h2>
      @for(Cell item : page.administration())@template.cell(item)@endfor
    @endif
    <h2>Signed in as <b>${page.visitor().name()}</b></h2>
    @if(page.visitor().mayChangePassword())<a href="/password">Change password</a>@endif
    <form method="post" action="/sign-out">
      <input type="hidden" name="token" value="${page.token()}">
      <button>Sign out</button>
    </form>
  @endif
</nav>
<main>
  <h1>${page.title()}</h1>
  @if(!page.news().isEmpty())<p class="news" role="status">${page.news()}</p>@endif
  @for(Block block : page.blocks())@template.block(block, page.token())@endfor
</main>
</body>
</html>
