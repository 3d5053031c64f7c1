<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE repository [<!ENTITY version "FIX.5.0SP2">]>
<r:repository xmlns:r="urn:example" name="Ours" version="&version;">
<r:datatypes><r:datatype name="Tenor" baseType="Qty"/></r:datatypes>
<r:codeSets>
<r:codeSet name="ReasonCodeSet" type="char"><r:code name="None" value="0"/><r:code name="Full" value="1"/></r:codeSet>
<r:codeSet name="FlagsCodeSet" type="MultipleCharValue"><r:code name="A" value="a"/></r:codeSet>
</r:codeSets>
<r:fields>
<r:field id="1" name="Reason" type="ReasonCodeSet"><r:annotation><r:field id="1"/></r:annotation></r:field>
<r:field id="2" name="Flags" type="FlagsCodeSet"/>
<r:field id="3" name="Term" type="Tenor"/>
<r:field id="4" name="NoLegs" type="NumInGroup"/>
<r:field id="5" name="Size" type="Length"/>
<r:field id="6" name="Blob" type="data" lengthId="5"/>
</r:fields>
<r:components><r:component id="9" name="Terms"><r:fieldRef id="3" presence="required"/></r:component></r:components>
<r:groups><r:group id="9" name="Legs"><r:numInGroup id="4"/><r:fieldRef id="3"/></r:group></r:groups>
<r:messages>
<r:message name="Halt" msgType="X" scenario="other"><r:structure/></r:message>
<r:message name="Halt" msgType="H"><r:structure>
<r:fieldRef id="1"/><r:fieldRef id="2"/><r:componentRef id="9"/><r:groupRef id="9"/><r:fieldRef id="6" presence="forbidden"/>
</r:structure></r:message>
</r:messages>
</r:repository>
