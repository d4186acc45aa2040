<?xml version="1.0" encoding="UTF-8"?>
<!-- Prints expressions. The default mode adds the parentheses, and `bare` prints what is inside. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">

  <!-- How tightly each element binds. What is not listed is a primary. -->
  <xsl:variable name="levels" select="' if:1 range:2 or:3 and:4 not:5
      lt:6 lte:6 gt:6 gte:6 eq:6 ne:6 add:7 sub:7 add_element_wise:7 sub_element_wise:7
      mul:8 div:8 mul_element_wise:8 div_element_wise:8 pow:9 pow_element_wise:9'"/>
  <xsl:variable name="range" select="2"/>
  <xsl:variable name="relation" select="6"/>
  <xsl:variable name="power" select="9"/>

  <xsl:variable name="symbols" select="' or:or and:and lt:&lt; lte:&lt;= gt:> gte:>= eq:==
      ne:&lt;> add:+ sub:- add_element_wise:.+ sub_element_wise:.- mul:* div:/
      mul_element_wise:.* div_element_wise:./ pow:^ pow_element_wise:.^ '"/>

  <xsl:template match="integer_literal | real_literal | bool_literal | string_literal
      | component_reference | end | or | and | not | lt | lte | gt | gte | eq | ne
      | add | sub | add_element_wise | sub_element_wise | mul | div | mul_element_wise
      | div_element_wise | pow | pow_element_wise | if | range | call | array | concat
      | output_expression_list | subscripted | member_access | code">
    <!-- The lowest level that may stand here without parentheses. -->
    <xsl:param name="loosest" select="0"/>
    <xsl:param name="is-enclosed" select="false()"/>
    <xsl:choose>
      <xsl:when test="@parentheses > 0">
        <xsl:call-template name="repeat">
          <xsl:with-param name="text" select="'('"/>
          <xsl:with-param name="count" select="@parentheses"/>
        </xsl:call-template>
        <xsl:apply-templates select="." mode="bare"/>
        <xsl:call-template name="repeat">
          <xsl:with-param name="text" select="')'"/>
          <xsl:with-param name="count" select="@parentheses"/>
        </xsl:call-template>
      </xsl:when>
      <!-- The level of a primary is NaN, which is less than nothing. -->
      <xsl:when test="$is-enclosed or ($loosest and
          $loosest > number(substring(substring-after($levels, concat(' ', name(), ':')), 1, 1)))">
        <xsl:text>(</xsl:text>
        <xsl:apply-templates select="." mode="bare"/>
        <xsl:text>)</xsl:text>
      </xsl:when>
      <xsl:otherwise><xsl:apply-templates select="." mode="bare"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- Operators -->

  <xsl:template mode="bare" match="or | and | lt | lte | gt | gte | eq | ne | add | sub
      | add_element_wise | sub_element_wise | mul | div | mul_element_wise | div_element_wise
      | pow | pow_element_wise">
    <xsl:variable name="key" select="concat(' ', name(), ':')"/>
    <xsl:variable name="level" select="number(substring(substring-after($levels, $key), 1, 1))"/>
    <xsl:variable name="symbol" select="substring-before(substring-after($symbols, $key), ' ')"/>
    <xsl:if test="*[2]">
      <!-- Relations and powers do not chain. -->
      <xsl:apply-templates select="*[1]">
        <xsl:with-param name="loosest"
            select="$level + number($level = $relation or $level = $power)"/>
      </xsl:apply-templates>
    </xsl:if>
    <xsl:choose>
      <!-- `.*` keeps its spaces, or its dot would join a number before it. -->
      <xsl:when test="not(*[2]) or self::mul or self::div or self::pow">
        <xsl:value-of select="$symbol"/>
      </xsl:when>
      <xsl:otherwise><xsl:value-of select="concat(' ', $symbol, ' ')"/></xsl:otherwise>
    </xsl:choose>
    <xsl:apply-templates select="*[last()]">
      <xsl:with-param name="loosest" select="$level + 1"/>
    </xsl:apply-templates>
  </xsl:template>

  <xsl:template match="not" mode="bare">
    <xsl:text>not </xsl:text>
    <xsl:apply-templates select="*">
      <xsl:with-param name="loosest" select="$relation"/>
    </xsl:apply-templates>
  </xsl:template>

  <xsl:template match="range" mode="bare">
    <xsl:for-each select="*">
      <xsl:if test="position() > 1">:</xsl:if>
      <xsl:apply-templates select=".">
        <xsl:with-param name="loosest" select="$range + 1"/>
      </xsl:apply-templates>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="if" mode="bare">
    <xsl:text>if </xsl:text>
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <xsl:template match="then | elseif | else">
    <xsl:value-of select="concat(' ', name(), ' ')"/>
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <!-- Primaries -->

  <xsl:template match="integer_literal | real_literal | bool_literal" mode="bare">
    <xsl:value-of select="@value"/>
  </xsl:template>

  <xsl:template match="string_literal" mode="bare">
    <xsl:call-template name="quote">
      <xsl:with-param name="text" select="@value"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="end" mode="bare">end</xsl:template>

  <xsl:template match="component_reference" mode="bare">
    <xsl:if test="@global = 'true' or parent::component_reference">.</xsl:if>
    <xsl:value-of select="@ident"/>
    <xsl:apply-templates select="array_subscripts"/>
    <xsl:apply-templates select="component_reference" mode="bare"/>
  </xsl:template>

  <xsl:template match="call" mode="bare" name="call">
    <xsl:apply-templates select="*[1]" mode="bare"/>
    <xsl:text>(</xsl:text>
    <xsl:apply-templates select="*[2]"/>
    <xsl:text>)</xsl:text>
  </xsl:template>

  <xsl:template match="array" mode="bare">
    <xsl:text>{</xsl:text>
    <xsl:apply-templates select="*"/>
    <xsl:text>}</xsl:text>
  </xsl:template>

  <xsl:template match="concat" mode="bare">
    <xsl:text>[</xsl:text>
    <xsl:for-each select="*">
      <xsl:if test="position() > 1">; </xsl:if>
      <xsl:apply-templates select="."/>
    </xsl:for-each>
    <xsl:text>]</xsl:text>
  </xsl:template>

  <xsl:template match="output_expression_list" mode="bare">
    <xsl:text>(</xsl:text>
    <xsl:apply-templates select="*" mode="item"/>
    <xsl:text>)</xsl:text>
  </xsl:template>

  <xsl:template match="subscripted | member_access" mode="bare">
    <!-- An output list brings its own parentheses. -->
    <xsl:apply-templates select="*[1]">
      <xsl:with-param name="is-enclosed" select="not(output_expression_list)"/>
    </xsl:apply-templates>
    <xsl:apply-templates select="array_subscripts"/>
    <xsl:if test="@ident"><xsl:value-of select="concat('.', @ident)"/></xsl:if>
  </xsl:template>

  <xsl:template match="code" mode="bare">
    <xsl:text>Code(</xsl:text>
    <xsl:choose>
      <xsl:when test="section">
        <xsl:apply-templates select="section" mode="section"/>
        <xsl:for-each select="*[position() > 1]">
          <xsl:text> </xsl:text>
          <xsl:apply-templates select="."/>
          <xsl:text>;</xsl:text>
        </xsl:for-each>
      </xsl:when>
      <xsl:otherwise><xsl:apply-templates select="*"/></xsl:otherwise>
    </xsl:choose>
    <xsl:text>)</xsl:text>
  </xsl:template>

  <!-- Lists -->

  <xsl:template match="*" mode="item">
    <xsl:if test="position() > 1">, </xsl:if>
    <xsl:apply-templates select="."/>
  </xsl:template>

  <xsl:template match="expression_list | function_arguments | for_indices">
    <xsl:apply-templates select="*" mode="item"/>
  </xsl:template>

  <xsl:template match="array_subscripts | type_array_subscripts">
    <xsl:text>[</xsl:text>
    <xsl:apply-templates select="*" mode="item"/>
    <xsl:text>]</xsl:text>
  </xsl:template>

  <xsl:template match="colon">:</xsl:template>

  <xsl:template match="omitted"/>

  <xsl:template match="named_argument">
    <xsl:value-of select="concat(@ident, '=')"/>
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <xsl:template match="partial_application">
    <xsl:value-of select="concat('function ', @type, '(')"/>
    <xsl:apply-templates select="*" mode="item"/>
    <xsl:text>)</xsl:text>
  </xsl:template>

  <xsl:template match="for_iterator">
    <xsl:apply-templates select="*[1]"/>
    <xsl:text> for </xsl:text>
    <xsl:apply-templates select="for_index" mode="item"/>
  </xsl:template>
</xsl:stylesheet>
