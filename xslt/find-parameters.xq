xquery version "3.0";

(: Lists the parameters of one type in the context document, each with the expressions of its
   binding and of its start value. See docs/xslt.md. :)

declare namespace output = "http://www.w3.org/2010/xslt-xquery-serialization";
declare option output:indent "yes";
declare option output:omit-xml-declaration "yes";

(: Compared with the type as it is written: there is no lookup. :)
declare variable $type as xs:string external := "Real";

(: The expression that a component or a modifier is bound to, in `x = e` or in `x(…) = e`. :)
declare function local:value($owner as element()*) as element()* {
  ($owner, $owner/modification_arguments)/(modification_equals | modification_assign)/*
};

(: A copy without `layout` and positions, which mean nothing away from the source. :)
declare function local:bare($element as element()) as element() {
  element { node-name($element) } {
    $element/(@* except (@layout, @sline, @scolumn, @eline, @ecolumn)),
    $element/* ! local:bare(.)
  }
};

<parameters type="{ $type }">{
  for $parameter in //component[parent::definition][@variability = "parameter"][@type = $type]
  let $class := ($parameter/ancestor::program/@within[. != ""], $parameter/ancestor::definition/@ident)
  let $start := $parameter/modification_arguments/element_modification
    [component_reference[@ident = "start"][not(*)]]
  return
    <parameter class="{ string-join($class, '.') }" name="{ $parameter/@ident }">{
      local:value($parameter) ! <binding>{ local:bare(.) }</binding>,
      local:value($start) ! <start>{ local:bare(.) }</start>
    }</parameter>
}</parameters>
