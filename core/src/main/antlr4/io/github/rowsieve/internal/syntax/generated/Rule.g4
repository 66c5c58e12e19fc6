// The rule language, after templates and the preprocessor. It also parses a few constructs
// that rules may not use, so that they can be refused by name.
grammar Rule;

options { caseInsensitive = true; }

restriction        : first=expr? (FROM from)? (WHERE where=expr)? totals? EOF ;
directiveCondition : expr EOF ;

query  : select union* (ORDER by order (',' order)*)? totals? ;
union  : UNION ALL? select ;
select : SELECT DISTINCT? (TOP top=NUMBER DISTINCT?)? column (',' column)*
         (FROM from)? (WHERE where=expr)?
         (GROUP by groups+=expr (',' groups+=expr)*)? (HAVING having=expr)? ;
column : '*' | path '.' ('*' | OPEN skipped* CLOSE) alias? | expr alias? ;
order  : expr (ASC | DESC)? ;
totals : TOTALS skipped* ;
by     : BY | ON ; // one word in Russian

from   : source (comma | join)* ;
comma  : ',' source ;
join   : (INNER | (LEFT | RIGHT | FULL) OUTER?)? JOIN source join* ON expr ;
source : (path tableArguments? | OPEN query CLOSE) alias? ;
tableArguments : OPEN skipped* CLOSE ;
alias  : AS word | IDENTIFIER ;
skipped : ~(OPEN | CLOSE) | OPEN skipped* CLOSE ;

expr        : conjunction (OR conjunction)* ;
conjunction : negation (AND negation)* ;
negation    : NOT negation | sum test? ;
test        : COMPARE sum
            | IS NOT? NULL
            | NOT? BETWEEN sum AND sum
            | NOT? LIKE sum (ESCAPE sum)?
            | NOT? IN HIERARCHY? OPEN (query | expr (',' expr)*) CLOSE
            | NOT? IN path
            | REFS path ;
sum         : product (operators+=('+' | '-') product)* ;
product     : atom (operators+=('*' | '/') atom)* ;

atom : (NUMBER | STRING | TRUE | FALSE | NULL | UNDEFINED | PARAMETER)                  # literal
     | sign=('-' | '+') atom                                                            # signed
     | OPEN (query | expr (',' expr)*) CLOSE                                            # brackets
     | CASE operand=expr? (WHEN whens+=expr THEN thens+=expr)+
       (ELSE otherwise=expr)? END                                                       # choice
     | CAST OPEN expr AS path (OPEN size+=NUMBER (',' size+=NUMBER)? CLOSE)? CLOSE
       ('.' word)*                                                                      # cast
     | path (OPEN ('*' | DISTINCT? expr (',' expr)*)? CLOSE)?                           # named
     ;

path : name ('.' word)* ;

// Keywords that are common as field names are not reserved, and after a dot none is.
name : IDENTIFIER | GROUP | ORDER | BY | TOP | ALL | ASC | DESC | OUTER | ESCAPE | REFS | HIERARCHY | END | TOTALS ;
word : name | SELECT | DISTINCT | FROM | WHERE | HAVING | UNION | AS | JOIN | ON | INNER | LEFT | RIGHT | FULL
     | AND | OR | NOT | IN | IS | NULL | BETWEEN | LIKE | CASE | WHEN | THEN | ELSE | CAST
     | TRUE | FALSE | UNDEFINED ;

SELECT    : 'select' | 'выбрать' ;
DISTINCT  : 'distinct' | 'различные' ;
TOP       : 'top' | 'первые' ;
FROM      : 'from' | 'из' ;
WHERE     : 'where' | 'где' ;
GROUP     : 'group' | 'сгруппировать' ;
HAVING    : 'having' | 'имеющие' ;
ORDER     : 'order' | 'упорядочить' ;
BY        : 'by' ;
ASC       : 'asc' | 'возр' ;
DESC      : 'desc' | 'убыв' ;
UNION     : 'union' | 'объединить' ;
ALL       : 'all' | 'все' ;
TOTALS    : 'totals' | 'итоги' ;
AS        : 'as' | 'как' ;
JOIN      : 'join' | 'соединение' ;
ON        : 'on' | 'по' ;
INNER     : 'inner' | 'внутреннее' ;
LEFT      : 'left' | 'левое' ;
RIGHT     : 'right' | 'правое' ;
FULL      : 'full' | 'полное' ;
OUTER     : 'outer' | 'внешнее' ;
AND       : 'and' | 'и' ;
OR        : 'or' | 'или' ;
NOT       : 'not' | 'не' ;
IN        : 'in' | 'в' ;
HIERARCHY : 'hierarchy' | 'иерархии' ;
IS        : 'is' | 'есть' ;
NULL      : 'null' ;
BETWEEN   : 'between' | 'между' ;
LIKE      : 'like' | 'подобно' ;
ESCAPE    : 'escape' | 'спецсимвол' ;
REFS      : 'refs' | 'ссылка' ;
CASE      : 'case' | 'выбор' ;
WHEN      : 'when' | 'когда' ;
THEN      : 'then' | 'тогда' ;
ELSE      : 'else' | 'иначе' ;
END       : 'end' | 'конец' ;
CAST      : 'cast' | 'выразить' ;
TRUE      : 'true' | 'истина' ;
FALSE     : 'false' | 'ложь' ;
UNDEFINED : 'undefined' | 'неопределено' ;

OPEN       : '(' ;
CLOSE      : ')' ;
COMPARE    : '=' | '<>' | '<' | '<=' | '>' | '>=' ;
NUMBER     : [0-9]+ ('.' [0-9]+)? ;
STRING     : '"' '_'* '"' ; // RuleSyntax has masked the literals, whatever their quotes
PARAMETER  : '&' IDENTIFIER ;
IDENTIFIER options { caseInsensitive = false; } : [\p{L}_] [\p{L}\p{Nd}_]* ;
SPACE      : ' '+ -> skip ;
STRAY      : . ;
