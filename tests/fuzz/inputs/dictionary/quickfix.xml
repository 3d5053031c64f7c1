<fix type="FIX" major="4" minor="4">
<header><field name="MsgType" required="Y"/></header>
<trailer><field name="CheckSum" required="Y"/></trailer>
<messages>
<message name="Halt" msgtype="H"><field name="Reason" required="Y"/><field name="Flags"/>
<component name="Terms" required="N"/><component name="Legs"/><group name="NoNotes"><field name="Blob"/></group></message>
</messages>
<components>
<component name="Terms"><field name="Term" required="Y"/></component>
<component name="Legs"><group name="NoLegs"><field name="Term"/></group></component>
</components>
<fields>
<field number="35" name="MsgType" type="STRING"/>
<field number="10" name="CheckSum" type="STRING"/>
<field number="1" name="Reason" type="CHAR"><value enum="0" description="NOT_GIVEN"/><value enum="1"/></field>
<field number="2" name="Flags" type="MULTIPLEVALUESTRING"><value enum="a" description="5_YR"/></field>
<field number="3" name="Term" type="QTY"/>
<field number="4" name="NoLegs" type="NUMINGROUP"/>
<field number="5" name="NoNotes" type="INT"/>
<field number="6" name="Blob" type="DATA"/>
</fields>
</fix>
