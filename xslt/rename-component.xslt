<?xml version="1.0" encoding="UTF-8"?>
<!-- Renames the component `old` of `class` to `new`, with the references to it inside that class.
     It does no lookup, so uses from other classes are not followed. See docs/xslt.md.

     Two flags go down the tree. `sees-old` and `sees-new` say whether that name, if it were
     written here, would be looked up in the class that is being changed. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:include href="lib/names.xslt"/>

  <xsl:output method="xml" encoding="UTF-8"/>

  <xsl:param name="class" select="''"/>
  <xsl:param name="old" select="''"/>
  <xsl:param name="new" select="''"/>

  <xsl:template match="/">
    <xsl:if test="string($class) = '' or string($old) = '' or string($new) = ''">
      <xsl:message terminate="yes">
        <xsl:text>rename-component needs the string parameters `class`, `old` and `new`; missing:</xsl:text>
        <xsl:if test="string($class) = ''"> `class`</xsl:if>
        <xsl:if test="string($old) = ''"> `old`</xsl:if>
        <xsl:if test="string($new) = ''"> `new`</xsl:if>
      </xsl:message>
    </xsl:if>
    <xsl:apply-templates/>
  </xsl:template>

  <xsl:template match="comment() | processing-instruction()"><xsl:copy/></xsl:template>

  <xsl:template match="*" name="copy">
    <xsl:param name="sees-old" select="false()"/>
    <xsl:param name="sees-new" select="false()"/>
    <!-- The attribute that is to hold the new name, if any. -->
    <xsl:param name="renamed" select="/.."/>
    <xsl:copy>
      <xsl:copy-of select="@*"/>
      <xsl:for-each select="$renamed">
        <xsl:attribute name="{name()}"><xsl:value-of select="$new"/></xsl:attribute>
      </xsl:for-each>
      <xsl:apply-templates>
        <xsl:with-param name="sees-old" select="$sees-old"/>
        <xsl:with-param name="sees-new" select="$sees-new"/>
      </xsl:apply-templates>
    </xsl:copy>
  </xsl:template>

  <!-- Classes -->

  <xsl:template match="definition">
    <xsl:param name="sees-old" select="false()"/>
    <xsl:param name="sees-new" select="false()"/>
    <xsl:variable name="full-name"><xsl:call-template name="full-name"/></xsl:variable>
    <xsl:variable name="is-named"
        select="contains(concat('.', $full-name, '&#10;'), concat('.', $class, '&#10;'))"/>
    <xsl:variable name="is-target" select="$is-named and component[@ident = $old]"/>
    <xsl:variable name="has-old">
      <xsl:call-template name="declares">
        <xsl:with-param name="name" select="$old"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:variable name="has-new">
      <xsl:call-template name="declares">
        <xsl:with-param name="name" select="$new"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:variable name="is-open" select="not(@encapsulated = 'true')"/>
    <xsl:variable name="body-sees-old"
        select="$is-target or ($sees-old and $is-open and $has-old = 'false')"/>
    <xsl:variable name="body-sees-new"
        select="$is-target or ($sees-new and $is-open and $has-new = 'false')"/>

    <xsl:if test="$is-named and not($is-target)">
      <xsl:message>
        <xsl:value-of select="concat('warning: `', $full-name, '` declares no component `', $old, '`')"/>
      </xsl:message>
    </xsl:if>
    <xsl:if test="$is-target and $has-new = 'true'">
      <xsl:call-template name="refuse">
        <xsl:with-param name="reason" select="'is already declared in'"/>
      </xsl:call-template>
    </xsl:if>
    <xsl:copy>
      <xsl:copy-of select="@*"/>
      <xsl:for-each select="node()">
        <!-- A constraint stands after `end`, outside the class. -->
        <xsl:variable name="is-outside" select="boolean(self::constrain)"/>
        <xsl:apply-templates select=".">
          <xsl:with-param name="sees-old"
              select="($is-outside and $sees-old) or (not($is-outside) and $body-sees-old)"/>
          <xsl:with-param name="sees-new"
              select="($is-outside and $sees-new) or (not($is-outside) and $body-sees-new)"/>
          <xsl:with-param name="renamed" select="self::component[$is-target]/@ident[. = $old]"/>
        </xsl:apply-templates>
      </xsl:for-each>
    </xsl:copy>
  </xsl:template>

  <!-- Whether the current class has an element of this name. To modify one is to inherit it. -->
  <xsl:template name="declares">
    <xsl:param name="name"/>
    <xsl:variable name="modifiers" select="*[self::extends or self::extended_class]/*"/>
    <xsl:value-of select="component/@ident = $name or definition/@ident = $name
        or import/named_import/@ident = $name or import/*/imported_name/@ident = $name
        or import/qualified_import[contains(concat('.', @name, '&#10;'), concat('.', $name, '&#10;'))]
        or $modifiers/self::element_modification/component_reference/@ident = $name
        or $modifiers/self::element_redeclaration/*/@ident = $name"/>
  </xsl:template>

  <!-- What `break` names belongs to the base class. -->
  <xsl:template match="inheritance_modification"><xsl:copy-of select="."/></xsl:template>

  <!-- Iterators -->

  <xsl:template match="equ_for | alg_for | for_iterator">
    <xsl:param name="sees-old" select="false()"/>
    <xsl:param name="sees-new" select="false()"/>
    <xsl:variable name="indices" select="for_indices/for_index/@ident | for_index/@ident"/>
    <xsl:copy>
      <xsl:copy-of select="@*"/>
      <xsl:for-each select="node()">
        <xsl:variable name="is-header" select="self::for_indices or self::for_index"/>
        <xsl:apply-templates select=".">
          <xsl:with-param name="sees-old" select="$sees-old and ($is-header or not($indices = $old))"/>
          <xsl:with-param name="sees-new" select="$sees-new and ($is-header or not($indices = $new))"/>
        </xsl:apply-templates>
      </xsl:for-each>
    </xsl:copy>
  </xsl:template>

  <!-- A range sees only the indices around its own. Loops nest from the left, array constructors
       from the right, and the iterators of a reduction do not nest. -->
  <xsl:template match="for_index">
    <xsl:param name="sees-old" select="false()"/>
    <xsl:param name="sees-new" select="false()"/>
    <xsl:variable name="outer" select="preceding-sibling::for_index[parent::for_indices]/@ident
        | following-sibling::for_index[../parent::array]/@ident"/>
    <xsl:call-template name="copy">
      <xsl:with-param name="sees-old" select="$sees-old and not($outer = $old)"/>
      <xsl:with-param name="sees-new" select="$sees-new and not($outer = $new)"/>
    </xsl:call-template>
  </xsl:template>

  <!-- References -->

  <xsl:template match="component_reference | partial_application">
    <xsl:param name="sees-old" select="false()"/>
    <xsl:param name="sees-new" select="false()"/>
    <xsl:variable name="name" select="(@ident | @type)[not(../@global = 'true'
        or ../parent::component_reference or ../parent::element_modification)]"/>
    <xsl:variable name="is-called" select="self::partial_application
        or (not(*) and (parent::call or parent::equ_call or parent::alg_call))"/>
    <!-- Only an input of a function can be called, so `max(…)` is no use of `Real max`. -->
    <xsl:variable name="renamed" select="$name[$sees-old and . = $old][not($is-called)
        or ancestor::definition[component/@ident = $old][1][@restriction = 'function']
            /component[@ident = $old and @direction = 'input'
                and not(contains(' Real Integer Boolean String ', concat(' ', @type, ' ')))]]"/>
    <xsl:if test="$renamed and not($sees-new)">
      <xsl:call-template name="refuse">
        <xsl:with-param name="reason" select="'would be hidden by an inner declaration or index in'"/>
      </xsl:call-template>
    </xsl:if>
    <xsl:if test="$sees-new and $name = $new">
      <xsl:call-template name="refuse">
        <xsl:with-param name="reason" select="'already means something else in'"/>
      </xsl:call-template>
    </xsl:if>
    <xsl:call-template name="copy">
      <xsl:with-param name="sees-old" select="$sees-old"/>
      <xsl:with-param name="sees-new" select="$sees-new"/>
      <xsl:with-param name="renamed" select="$renamed"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template name="refuse">
    <xsl:param name="reason"/>
    <xsl:message terminate="yes">
      <xsl:value-of select="concat('cannot rename `', $old, '`: `', $new, '` ', $reason, ' `')"/>
      <xsl:call-template name="full-name"/>
      <xsl:text>`</xsl:text>
    </xsl:message>
  </xsl:template>
</xsl:stylesheet>
