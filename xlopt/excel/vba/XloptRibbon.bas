Attribute VB_Name = "XloptRibbon"
Option Explicit

' Each control's tag is the call to make.
Public Sub XloptOnAction(control As IRibbonControl)
    If ActiveWorkbook Is Nothing Then
        If Left$(control.Tag, 3) <> "new" Then
            MsgBox "Open a workbook first. If it is in Protected View, click Enable Editing.", vbExclamation, "xlopt"
            Exit Sub
        End If
        ' xlwings starts Python on behalf of an open workbook.
        Workbooks.Add
    End If
    XloptRun control.Tag
End Sub
